\ The Search-order word set. A wid is a small number, which each header records.

variable #wordlists  forth-wordlist #wordlists !

: wordlist ( -- wid )  1 #wordlists +!  #wordlists @ ;

wordlist constant internals-wordlist   \ see public.fs

\ The number of word lists, then each wid. The last is searched first.
16 constant order-limit
order-limit 1+ cells constant /order
create #order  /order allot

: first-wordlist ( -- addr )  #order @  dup 0= if -50 throw then  cells #order + ;

: get-order ( -- widn ... wid1 n )  #order cell+ #order @ cells bounds ?do i @ cell +loop  #order @ ;

: set-order ( widn ... wid1 n -- )
   dup -1 = if  drop forth-wordlist dup 2  then
   dup order-limit u> if -49 throw then
   dup depth 2 - > if underflow then
   dup #order !  begin ?dup while  tuck cells #order + !  1-  repeat ; 1 takes

: get-current ( -- wid )  current @ ;
: set-current ( wid -- )  current ! ; 1 takes
: definitions ( -- )      first-wordlist @ current ! ;

: only      ( -- )  -1 set-order ;
: also      ( -- )  first-wordlist @ >r  get-order r> swap 1+ set-order ;
: previous  ( -- )  first-wordlist drop  -1 #order +! ;
: forth     ( -- )  forth-wordlist first-wordlist ! ;
: internals ( -- )  internals-wordlist first-wordlist ! ;

: vocabulary ( "name" -- )  create wordlist ,  does> @ first-wordlist ! ;

: search-wordlist ( addr u wid -- 0 | xt 1 | xt -1 )
   find-name-in  dup if  dup >xt @  swap immediate? 0= 1 or  then ; 3 takes

: .wordlist ( wid -- )
   case
      forth-wordlist of ." forth " endof
      internals-wordlist of ." internals " endof
      ." wordlist-" dup .
   endcase ;

: order ( -- )  get-order 0 ?do .wordlist loop  ."  current: " current @ .wordlist ;

\ See COMMON in extending.fs.
: system? ( nt -- flag )  dp-floor @ u< ;
: common? ( nt -- x )     >flags c@ common-flag and ; inline

: own-word ( addr u -- nt | 0 )
   #order cell+  #order @ cells #order + do
      2dup i @ find-name-in  dup system? 0= if nip nip unloop exit then  drop
   -cell +loop  2drop 0 ;

\ A word list that follows itself is searched once.
: find-in-order ( addr u -- nt | 0 )
   #order @ 0= if 2drop 0 exit then
   0  #order cell+  #order @ cells #order + do       ( addr u wid )
      i @ <> if
         2dup i @ find-name-in  ?dup if
            dup common? if  -rot own-word ?dup if nip then  else nip nip then  unloop exit
         then
      then  i @
   -cell +loop  drop 2drop 0 ;

only  ' find-in-order 'find-name !
