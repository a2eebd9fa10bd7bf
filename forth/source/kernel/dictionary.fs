\ The dictionary: one hash table for all word lists.
\ A name token (nt) is the address of a header with these fields.

: >chain    ( nt -- addr )  ; inline        \ the next older header in its bucket
: >previous ( nt -- addr )  cell+ ; inline  \ the next older header of all
: >xt       ( nt -- addr )  8 + ; inline
: >wordlist ( nt -- addr )  12 + ; inline
: >flags    ( nt -- addr )  16 + ; inline   \ a byte
: >takes    ( nt -- addr )  17 + ; inline   \ a byte: items needed to interpret it
: name>string ( nt -- addr u )  18 + count ; inline

1 constant immediate-flag
2 constant compile-only-flag
4 constant dual-flag

\ The cell before an xt holds the word ( xt -- ) that compiles it.
: >compiler ( xt -- addr )  cell- ; inline

1 constant forth-wordlist
variable current   \ the word list that new words join
variable latest    \ the newest header that can be found
variable last      \ the newest header, even if its definition is unfinished
variable #names
variable buckets
variable #buckets  \ a power of two

: bucket ( addr u -- addr' )
   0 -rot bounds ?do  33 *  i c@ 32 or +  loop
   #buckets @ 1- and cells buckets @ + ;

: same-text? ( addr1 addr2 u -- flag )
   bounds ?do
      dup c@ i c@ <> if
         dup c@ upper i c@ upper <> if drop false unloop exit then
      then 1+
   loop drop true ;

: same-name? ( addr1 u1 addr2 u2 -- flag )
   rot over = if same-text? exit then  drop 2drop false ;

\ A word list with a negative wid tells the cases apart.
: spelt? ( addr1 addr2 u wid -- flag )
   0< 0= if same-text? exit then
   bounds ?do  count i c@ <> if drop false unloop exit then  loop drop true ;

: find-name-in ( addr u wid -- nt | 0 )
   >r  2dup bucket
   begin @ dup while
      2dup 18 + c@ = if
         dup >wordlist @ r@ = if
            2 pick over name>string r@ spelt? if nip nip r> drop exit then
         then
      then
   repeat
   nip nip r> drop ;

: find-forth-name ( addr u -- nt | 0 )  forth-wordlist find-name-in ;

\ The search order, and then locals, take over this vector.
variable 'find-name
: find-name ( addr u -- nt | 0 )  'find-name @execute ;

\ Fill the table afresh from the list of all headers.
: rehash ( -- )
   buckets @ #buckets @ cells bounds ?do  0 i c!  loop
   0 #names !
   latest @ begin dup while
      dup name>string bucket  begin dup @ while @ repeat
      over swap !  0 over >chain !  1 #names +!
      >previous @
   repeat drop ;

: new-table ( #buckets -- )
   align here  over cells allot  buckets !  #buckets !  rehash ;

: header, ( addr u -- )
   dup 0= if -16 throw then
   dup 255 u> if -19 throw then
   #names @ #buckets @ 2* > if #buckets @ 4 * new-table then
   align here >r  0 , 0 , 0 , current @ ,  0 c, 0 c,  dup c, bytes,  align
   here cell+ r@ >xt !  r> last ! ;

: reveal ( -- )
   last @ latest @ = if exit then
   last @  latest @ over >previous !  dup latest !
   dup name>string bucket  2dup @ swap >chain !  !
   1 #names +! ;

: last-xt ( -- xt )  last @ >xt @ ;
: flag-last ( flag -- )  last @ >flags  tuck c@ or  swap c! ;

: immediate    ( -- )    immediate-flag flag-last ;
: compile-only ( -- )    compile-only-flag flag-last ;
: takes        ( u -- )  last @ >takes c! ;
