\ Exceptions, the stacks and data space.

variable handler   \ the innermost CATCH's frame on the return stack
variable located   \ true once the place of the exception in flight is on record

\ The address of the top float, then that of an empty stack, then the lowest allowed.
create float-stack  3 cells allot

\ Pass on an exception that was caught only to tidy up.
: rethrow ( n -- )
   ?dup if
      handler @ 0= if halt then
      handler @ rp!  r> handler !  r> float-stack !  r> swap >r  sp! drop  r>
   then ;

: throw ( n -- )  dup if false located ! then  rethrow ; 1 takes

\ Each stack has an eighth of memory. The upper half of that is the stack
\ proper; the lower half takes the overshoot until an overflow is noticed.
variable sp0
variable rp0
variable stack-size   \ in bytes

variable dp           \ HERE
variable dp-floor     \ ALLOT keeps HERE between these two
variable dp-limit

\ The cell under the data stack holds this, which is no address. A word that
\ takes too many items and leaves a result writes over it.
$DEADBEE5 constant canary

: empty-stack ( i*x -- )  sp0 @ sp!  canary sp0 @ ! ;
: underflow   ( i*x -- )  empty-stack -4 throw ;
: depth       ( -- n )    sp@ sp0 @ >-< 2/ 2/ ;

: catch ( i*x xt -- j*x 0 | i*x n )
   sp@ >r  float-stack @ >r  handler @ >r  rp@ handler !
   execute
   sp@ sp0 @ - 1- $100 u<  sp0 @ @ canary <>  or if underflow then
   r> handler !  unloop  0 ; 1 takes

: ?stack ( -- )
   sp@ sp0 @ >-<  dup 0< if underflow then
   stack-size @ > if -3 throw then
   sp0 @ @ canary <> if underflow then ;

: place-stacks ( i*x -- )
   'memory @ 4 rshift -4 and stack-size !
   'memory @ $100 - sp0 !
   sp0 @ stack-size @ 2* - rp0 !
   rp0 @ stack-size @ 2* - dp-limit !
   empty-stack ;

: here ( -- addr )  dp @ ; inline

variable 'reclaim   \ ( -- ) has the heap give back what it can, once there is a heap

: room? ( addr -- flag )  dp-floor @ dp-limit @ within ; inline

: allot ( n -- )
   here +  dup room? 0= if
      'reclaim @ if 'reclaim @execute then  dup room? 0= if -8 throw then
   then  dp ! ; 1 takes

: ,     ( x -- )     here cell allot ! ; 1 takes
: c,    ( char -- )  here 1 allot c! ; 1 takes
: align ( -- )       here aligned here - allot ;

: bytes, ( addr u -- )  here swap  dup allot  cmove ;
