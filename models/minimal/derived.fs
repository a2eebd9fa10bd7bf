\ Forth from eight primitives and call:  1+  0=  NAND  >R  R>  @  !  EXIT
\ Every word is exact for all 32-bit inputs. The compiler lays down a call of
\ each word in brackets, followed by a cell of data that the word finds through
\ its return address.

: (variable) ( -- addr )  r> ;
: (constant) ( -- x )     r> @ ;

\ The stack words pass items through two cells of memory.
variable held
variable under

: drop ( x -- )               held ! ;
: dup  ( x -- x x )           held !  held @ held @ ;
: swap ( a b -- b a )         held !  >r held @ r> ;
: nip  ( a b -- b )           >r drop r> ;
: over ( a b -- a b a )       held ! under !  under @ held @ under @ ;
: tuck ( a b -- b a b )       held ! under !  held @ under @ held @ ;
: rot  ( a b c -- b c a )     >r swap r> swap ;
: r@   ( -- x ) ( R: x -- x ) r> r> dup >r swap >r ;

: invert ( x -- x' )    dup nand ;
: and    ( a b -- c )   nand invert ;
: or     ( a b -- c )   invert >r invert r> nand ;
: xor    ( a b -- c )   over over nand  tuck nand >r  nand r> nand ;

: cell+  ( addr -- addr' )  1+ 1+ 1+ 1+ ;
: 1-     ( n -- n-1 )       invert 1+ invert ;
: negate ( n -- -n )        invert 1+ ;

: (literal) ( -- x )  r> dup cell+ >r @ ;
: (branch)  ( -- )    r> @ >r ;

\ A flag is a mask, so it can choose between two return addresses.
: (?branch) ( x -- )  0=  dup r> dup >r @ nand  swap 0= r> cell+ nand  nand >r ;

: ?dup ( x -- 0 | x x )  dup if dup then ;

-2147483648 constant sign-bit

: 0<> ( x -- flag )    0= 0= ;
: 0<  ( n -- flag )    sign-bit and 0<> ;
: 0>  ( n -- flag )    dup 0< 0=  swap 0<> and ;
: =   ( a b -- flag )  xor 0= ;
: <>  ( a b -- flag )  = 0= ;

\ With all the bits below it set, 1+ carries into any one bit. So a sum takes a
\ step for each bit of its second term, and not a step for each unit.
: add-bit ( x below -- x' )  over over or 1+ >r  and r> or ;

: + ( a b -- a+b )
   begin dup while
      dup 1-  over over and >r  swap invert and  add-bit  r>
   repeat drop ;

: -     ( a b -- a-b )   swap invert swap + invert ;
: 2*    ( n -- 2n )      dup + ;
: cells ( n -- 4n )      2* 2* ;
: +!    ( n addr -- )    tuck @ swap + swap ! ;
: abs   ( n -- u )       dup 0< if negate then ;

\ A difference can overflow only if the signs differ, and then they decide.
: <  ( a b -- flag )  over over xor 0< if drop else - then 0< ;
: u< ( a b -- flag )  over over xor 0< if nip else - then 0< ;
: >  ( a b -- flag )  swap < ;
: u> ( a b -- flag )  swap u< ;

: min ( a b -- c )  over over < if drop else nip then ;
: max ( a b -- c )  over over < if nip else drop then ;

variable product
variable bit

: * ( a b -- a*b )
   0 product !  1 bit !
   begin dup while
      dup bit @ and if  over product +!  bit @ xor  then
      swap 2* swap  bit @ dup 1- or 1+ bit !
   repeat drop drop  product @ ;

\ Divide by twice the divisor, then put back the last bit. For a divisor of 0 it
\ reads a bad address, which is the only way to stop with an error.
: u/mod ( u divisor -- rem quot )
   dup 0= if -1 @ then
   over over u< if drop 0 exit then
   dup >r  dup 0< if drop 0 else 2* recurse 2* then
   over r@ u< if r> drop else  1+ swap r> - swap  then ;

\ Floored, as Beetle's is.
: /mod ( n divisor -- rem quot )
   dup >r  over over xor >r  abs swap abs swap u/mod
   r> 0< if  negate over if  1- swap r@ abs swap - swap  then  then
   r> 0< if swap negate swap then ;

: /   ( n divisor -- quot )  /mod nip ;
: mod ( n divisor -- rem )   /mod drop ;
