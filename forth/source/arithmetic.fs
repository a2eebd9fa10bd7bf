\ Mixed-precision arithmetic. Division is floored, as Beetle's / is.

: s>d  ( n -- d )   dup 0< ; inline 1 takes
: dabs ( d -- ud )  dup 0< if dnegate then ; 2 takes

: um* ( u1 u2 -- ud )  or-routine um*  um* ; 2 takes

: m* ( n1 n2 -- d )
   or-routine m*
   2dup 0< and >r  2dup swap 0< and >r  um*  r> - r> - ; 2 takes

\ One step of long division: divide u*65536+digit by a divisor whose top bit is
\ set. The quotient guessed from the divisor's high half is at most 2 too big.
: divide-digit ( u digit divisor -- rem quot )
   >r swap r@ 16 rshift u/mod  -rot 16 lshift or    ( quot rem )
   over r@ $FFFF and *  2dup u< if
      >-< begin  swap 1- swap  dup r@ u> while  r@ -  repeat  r> >-<
   else - rdrop then
   swap ;

: leading-zeros ( u -- n )   \ for u of 65536 or more
   dup 24 rshift if 0 swap else 8 swap 8 lshift then
   begin dup 0> while  2* swap 1+ swap  repeat drop ;

: divide-short ( ud u -- rem quot )   \ for u below 65536
   >r 16 lshift over 16 rshift or  r@ u/mod 16 lshift
   -rot 16 lshift swap $FFFF and or  r> u/mod  rot or ;

: divide-long ( ud u -- rem quot )
   dup leading-zeros dup >r lshift  -rot            ( divisor low high ) ( R: shift )
   r@ lshift  over 32 r@ - rshift or  swap r@ lshift
   tuck 16 rshift 3 pick divide-digit 16 lshift >r  ( divisor low rem )
   swap $FFFF and rot divide-digit r> or
   swap r> rshift swap ;

: um/mod ( ud u -- rem quot )
   or-routine um/mod
   over 0= if nip u/mod exit then
   2dup u< 0= if  if -11 else -10 then throw  then
   dup 16 rshift if divide-long else divide-short then ; 3 takes

: sm/rem ( d n -- rem quot )
   or-routine sm/rem
   2dup xor >r  over >r  abs >r dabs r> um/mod
   swap r> 0< if negate then swap
   r> 0< if negate dup 0> else dup 0< then  if -11 throw then ; 3 takes

: fm/mod ( d n -- rem quot )
   or-routine fm/mod
   >r  over 0< over = if drop r> /mod exit then
   r@ sm/rem  over if
      over r@ xor 0< if
         1- dup 0> if -11 throw then  swap r@ + swap
      then
   then rdrop ; 3 takes

: */mod ( n1 n2 n3 -- rem quot )  or-routine */mod  >r m* r> fm/mod ; 3 takes
: */    ( n1 n2 n3 -- quot )      or-routine */  */mod nip ; 3 takes
