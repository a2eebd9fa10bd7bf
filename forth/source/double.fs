\ The Double-number word set. D+ and DNEGATE are in the kernel, DABS in
\ arithmetic.fs, and D. and D.R in output.fs.

: d-  ( d1 d2 -- d3 )    dnegate d+ ; 4 takes
: m+  ( d1 n -- d2 )     s>d d+ ; 3 takes
: d>s ( d -- n )         drop ; inline 2 takes
: d0= ( d -- flag )      or 0= ; inline 2 takes
: d0< ( d -- flag )      nip 0< ; inline 2 takes
: d=  ( d1 d2 -- flag )  rot = -rot = and ; inline 4 takes
: d<  ( d1 d2 -- flag )  rot 2dup = if 2drop u< else > nip nip then ; 4 takes
: du< ( ud1 ud2 -- flag )  rot 2dup = if 2drop u< else u> nip nip then ; 4 takes
: d2* ( d1 -- d2 )       2* over 31 rshift or  swap 2* swap ; 2 takes
: d2/ ( d1 -- d2 )       dup 31 lshift rot 1rshift or  swap 2/ ; 2 takes

: dmax ( d1 d2 -- d3 )  2over 2over d< if 2swap then 2drop ; 4 takes
: dmin ( d1 d2 -- d3 )  2over 2over d< 0= if 2swap then 2drop ; 4 takes
: 2rot ( d1 d2 d3 -- d2 d3 d1 )  5 roll 5 roll ; inline 6 takes

\ A ut is an unsigned number of three cells.
: ut*    ( ud u -- ut )      tuck um* 2swap um*  swap >r 0 d+ r> -rot ;
: ut/mod ( ut u -- rem ud )  dup >r um/mod  r> swap >r um/mod r> ;

: m*/ {: low high n1 n2 -- d :}
   low high dabs n1 abs ut*  n2 abs ut/mod
   high n1 xor n2 xor 0< if  dnegate rot 0<> m+  else rot drop then ; 4 takes

: pair ( a b "name" -- )  create , ,  does> 2@ ;

: 2constant, ( xt -- )  >body 2@ postpone 2literal ;
: 2constant  ( a b "name" -- )  pair  ['] 2constant, compiled-by ; 2 takes

: 2value, ( xt -- )  created, postpone 2@ ;
: 2value  ( a b "name" -- )  pair  ['] 2value, compiled-by ; 2 takes

:noname ( a b xt -- )  >body ['] 2! access ;  ' 2value, assigns
