\ Names, headers and word lists.

synonym parse-word parse-name   synonym name parse-name
: sword ( char "text" -- addr u )  word count ; 1 takes

create next-name  255 allot
: nextname ( addr u -- )
   dup 0= if -16 throw then  dup 255 u> if -19 throw then
   next-name swap 2dup given-name 2! move ; 2 takes

\ The interpreter cannot find a name that has a space in it.
: noname ( -- )  s" no name" nextname ;

: latestxt ( -- xt )  this-xt @ last @ here within if this-xt @ else last-xt then ;
synonym lastxt latestxt

: alias ( xt "name" -- )  header  last @ >xt !  reveal ; 1 takes
common parse-word name sword nextname noname latestxt lastxt alias

: body>    ( addr -- xt )  0 >body - ; inline 1 takes
: >name    ( xt -- nt | 0 )  xt>name ; 1 takes
: name>int ( nt -- xt )  >xt @ ; 1 takes
: id.      ( nt -- )  name>string type space ; 1 takes
: sfind    ( addr u -- 0 | xt 1 | xt -1 )  find-name dup if  dup >xt @ swap immediate? 0= 1 or  then ; 2 takes
synonym name>comp name>compile   synonym name?int name>int   synonym .name id.   synonym .id id.
common body> >name name>int name>comp name?int id. .name .id sfind

: table   ( -- wid )  wordlist negate ;
: >order  ( wid -- )  >r get-order r> swap 1+ set-order ; 1 takes
: seal    ( -- )  first-wordlist @ 1 set-order ;
: environment ( -- )  environment-wordlist first-wordlist ! ;
synonym context first-wordlist   synonym vlist words   synonym cs-wordlist table
common table cs-wordlist >order seal environment environment-wordlist context current vlist

wordlist constant root-wordlist
: root ( -- )  root-wordlist first-wordlist ! ;
root-wordlist current !
synonym forth forth   synonym forth-wordlist forth-wordlist   synonym set-order set-order
synonym order order   synonym words words
forth-wordlist current !

: wordlist-words ( wid -- )  >r 0 ['] list-name r> traverse-wordlist drop cr ; 1 takes
: defined ( "name" -- flag )  postpone [defined] ;
common root wordlist-words defined find-name-in header reveal

\ Programs set these. Whatever they hold, redefining is silent and .S shows every item.
variable warnings  warnings on
variable maxdepth-.s
common warnings maxdepth-.s

: latest ( -- nt )  last @ ;
common latest
