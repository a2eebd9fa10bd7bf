\ Stack and memory words.

: 2swap ( a b c d -- c d a b )      rot >r rot r> ; inline 4 takes
: 2over ( a b c d -- a b c d a b )  3 pick 3 pick ; inline 4 takes
: 2>r   ( a b -- ) ( R: -- a b )    swap >r >r ; inline compile-only
: 2r>   ( -- a b ) ( R: a b -- )    r> r> swap ; inline compile-only
: 2r@   ( -- a b ) ( R: a b -- a b )  r> r@ over >r swap ; inline compile-only
: rdrop ( R: x -- )                 r> drop ; inline compile-only

: <=  ( n1 n2 -- flag )  > 0= ; inline 2 takes
: >=  ( n1 n2 -- flag )  < 0= ; inline 2 takes
: on  ( addr -- )        true swap ! ; inline 1 takes
: off ( addr -- )        false swap ! ; inline 1 takes

: chars  ( n -- n )          ; inline 1 takes
: char+  ( addr -- addr+1 )  1+ ; inline 1 takes
: unused ( -- u )            dp-limit @ here - 1- ;

\ Refuse a block that runs off the end of memory before any of it is written:
\ on its way there it would wipe out the stacks.
: ?block ( addr u -- addr u )
   over 'memory @ umin 'memory @ >-<  over u< if
      over 'memory @ max '-address !  -9 throw
   then ;

: fill-bytes ( x end addr -- x )  ?do dup i c! loop ;

: fill ( addr u char -- )
   or-routine fill
   -rot  dup 16 u< if bounds fill-bytes drop exit then
   ?block bounds 2>r  $FF and $01010101 *
   r@ aligned r@ fill-bytes
   2r@ drop  dup -4 and fill-bytes
   2r> aligned swap -4 and swap                     ( x end addr )
   2dup - 4 and if  2 pick over ! cell+  then
   do  dup i !  dup i cell+ !  8 +loop drop ; 3 takes

: erase ( addr u -- )  0 fill ; 2 takes
: blank ( addr u -- )  bl fill ; 2 takes

: cmove> ( from to u -- )
   or-routine cmove>
   dup 0= if drop 2drop exit then
   ?block  rot over + -rot  over + 1- do  1- dup c@ i c!  -1 +loop drop ; 3 takes

\ These two move u bytes, at least a cell of them, between aligned addresses.
: cells-up   ( from to u -- )  bounds do  dup @ i !  cell+  cell +loop drop ;
: cells-down ( from to u -- )
   rot over + -rot  over + cell- do  cell- dup @ i !  -cell +loop drop ;

\ Split a move into ragged bytes at each end and whole cells between.
: head ( from to u -- from to u' )  drop  dup negate 3 and ;
: tail ( from to u -- from' to' u' )  2dup + 3 and >r  r@ -  tuck + -rot + swap  r> ;
: middle ( from to u -- from' to' u' )  over + -4 and >r  aligned swap aligned swap  r> over - ;
: 3dup ( a b c -- a b c a b c )  2 pick 2 pick 2 pick ; inline

: move ( from to u -- )
   or-routine move
   dup 0= if drop 2drop exit then  ?block
   >r 2dup xor 3 and  r@ 16 u< or                   ( from to bytewise? )
   >r 2dup >-< r> swap r@ u< if                     \ the end of from overlaps to
      r> swap if cmove> exit then
      3dup tail cmove>  3dup middle cells-down  head cmove> exit
   then
   r> swap if cmove exit then
   3dup head cmove  3dup middle cells-up  tail cmove ; 3 takes

: cmove ( from to u -- )  or-routine cmove  dup if ?block then cmove ; 3 takes

\ Buffers lie between the dictionary and the stacks, and are not in the image.
\ Each name here gets its address at start-up, from CARVE. It is aligned for a
\ float, and leaves DP-LIMIT a cell short of such an address, as the heap needs.
: carve ( u -- addr )  dp-limit @ >-< -8 and  dup cell- dp-limit ! ;

1024 value line-limit   \ the longest line of source, in bytes
1024 constant /pad
0 value pad
