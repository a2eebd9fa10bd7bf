\ Comparisons, stack words and memory words.

: 0<=  ( n -- flag )  0> 0= ; inline 1 takes
: 0>=  ( n -- flag )  0< 0= ; inline 1 takes
: u<=  ( u1 u2 -- flag )  u> 0= ; inline 2 takes
: u>=  ( u1 u2 -- flag )  u< 0= ; inline 2 takes
: umax ( u1 u2 -- u )  2dup u< if swap then drop ; 2 takes
: sgn  ( n -- -1 | 0 | 1 )  dup 0< swap 0> - ; inline 1 takes
synonym u= =   synonym u<> <>
common 0<= 0>= u<= u>= umin umax sgn u= u<>

: d<>  ( d1 d2 -- flag )  d= 0= ; 4 takes
: d>   ( d1 d2 -- flag )  2swap d< ; 4 takes
: d<=  ( d1 d2 -- flag )  d> 0= ; 4 takes
: d>=  ( d1 d2 -- flag )  d< 0= ; 4 takes
: du>  ( ud1 ud2 -- flag )  2swap du< ; 4 takes
: du<= ( ud1 ud2 -- flag )  du> 0= ; 4 takes
: du>= ( ud1 ud2 -- flag )  du< 0= ; 4 takes
: d0<> ( d -- flag )  or 0<> ; inline 2 takes
: d0>  ( d -- flag )  0. d> ; 2 takes
: d0<= ( d -- flag )  d0> 0= ; 2 takes
: d0>= ( d -- flag )  d0< 0= ; 2 takes
: ud/mod ( ud1 u -- rem ud2 )  0 swap ut/mod ; 3 takes
common d<> d> d<= d>= du> du<= du>= d0<> d0> d0<= d0>= ud/mod

: under+ ( n1 x n2 -- n3 x )  rot + swap ; inline 3 takes
: 2nip   ( a b c d -- c d )  2swap 2drop ; inline 4 takes
: 2tuck  ( a b c d -- c d a b c d )  2swap 2over ; 4 takes
: 2rdrop ( R: a b -- )  unloop ; inline compile-only
: third  ( a b c -- a b c a )  2 pick ; inline 3 takes
: fourth ( a b c d -- a b c d a )  3 pick ; inline 4 takes
: clearstack  ( i*x -- )  empty-stack ;
: clearstacks ( i*x -- )  empty-stack  float-stack cell+ @ float-stack ! ;
synonym perform @execute
0 constant nil
common under+ 2nip 2tuck 2rdrop third fourth clearstack clearstacks perform nil sp0 rp0 dp ?stack

: arshift ( n u -- n' )  over 0< if swap invert swap rshift invert else rshift then ; 2 takes
: u/   ( u1 u2 -- u )  u/mod nip ; inline 2 takes
: umod ( u1 u2 -- u )  u/mod drop ; inline 2 takes
common arshift u/ umod

: cell/ ( n -- n' )  2/ 2/ ; inline 1 takes
: char- ( addr -- addr' )  1- ; inline 1 takes
: th    ( addr n -- addr' )  cells + ; inline 2 takes
: 2,    ( a b -- )  , , ; 2 takes
: cset    ( bits addr -- )  tuck c@ or swap c! ; 2 takes
: creset  ( bits addr -- )  tuck c@ swap invert and swap c! ; 2 takes
: ctoggle ( bits addr -- )  tuck c@ xor swap c! ; 2 takes
synonym c@+ count   synonym a, ,   synonym a! !
synonym avariable variable   synonym aconstant constant   synonym user variable
common cell/ char- th 2, cset creset ctoggle c@+ a, a! avariable aconstant user

\ Values of 16 and 32 bits, at any address, with the low byte first.
: w@  ( addr -- u )  count swap c@ 8 lshift or ; 1 takes
: sw@ ( addr -- n )  w@ $8000 xor $8000 - ; 1 takes
: w!  ( x addr -- )  2dup c!  swap 8 rshift swap 1+ c! ; 2 takes
: l@  ( addr -- x )  dup w@ swap 2 + w@ 16 lshift or ; 1 takes
: l!  ( x addr -- )  2dup w!  swap 16 rshift swap 2 + w! ; 2 takes
: w,  ( x -- )  here 2 allot w! ; 1 takes
: l,  ( x -- )  here 4 allot l! ; 1 takes
synonym uw@ w@   synonym ul@ l@   synonym sl@ l@
2 constant /w   4 constant /l
common w@ sw@ w! l@ l! w, l, uw@ ul@ sl@ /w /l
