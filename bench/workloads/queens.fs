\ The n-queens puzzle by backtracking: recursion with early exits.
\ main counts the solutions.

9 constant size

\ A line is a byte that is set while a queen stands on it.
: lines ( n "name" -- )  create  here over allot align  swap 0 fill ;
size lines columns   size 2* lines rising   size 2* lines falling

: column ( row col -- addr )  nip columns + ;
: rise ( row col -- addr )  + rising + ;
: fall ( row col -- addr )  - size + falling + ;

: attacked? ( row col -- flag )
   2dup column c@ >r  2dup rise c@ >r  fall c@  r> or r> or ;

: mark ( row col x -- )
   >r  2dup column r@ swap c!  2dup rise r@ swap c!  fall r> swap c! ;
: put ( row col -- )  1 mark ;
: lift ( row col -- )  0 mark ;

variable solutions

: solve ( row -- )
   dup size = if  drop  1 solutions +!  exit  then
   size 0 do
      dup i attacked? 0= if  dup i put  dup 1+ recurse  dup i lift  then
   loop drop ;

: main ( -- n )  0 solutions !  0 solve  0 solve  solutions @ ;
