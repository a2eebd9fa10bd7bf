\ The types that may come before a local's name. One with ^ gives its address.

: address-local, ( xt -- )  drop local-address, ;
: double-local,  ( xt -- )  address-local, postpone 2@ ;
: char-local,    ( xt -- )  address-local, postpone c@ ;
: float-local,   ( xt -- )  address-local, postpone f@ ;
: xt-local,      ( xt -- )  local, postpone execute ;

:noname ( xt -- )  drop ['] 2! assign-local ;  ' double-local, assigns
:noname ( xt -- )  drop ['] c! assign-local ;  ' char-local, assigns
:noname ( xt -- )  drop ['] f! assign-local ;  ' float-local, assigns
:noname ( xt -- )  drop ['] ! assign-local ;   ' xt-local, assigns

local-types current !
synonym w: cell-local           0 1 ' address-local, local-type w^
0 2 ' double-local, local-type d:     0 2 ' address-local, local-type d^
0 1 ' char-local, local-type c:       0 1 ' address-local, local-type c^
' f! 2 ' float-local, local-type f:   ' f! 2 ' address-local, local-type f^
0 1 ' xt-local, local-type xt:
forth-wordlist current !
