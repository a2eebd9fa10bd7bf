\ The program that the experiment profiles and the lab measures. It is standard
\ Forth: a sieve, Euclid's algorithm and a checksum.

200 constant size
create composite  800 allot
variable total

: composite[] ( n -- addr )  cells composite + ;

: clear ( -- )  size begin  1-  0 over composite[] !  dup 0= until drop ;

: strike ( prime -- )
   dup 2* begin dup size < while  -1 over composite[] !  over +  repeat drop drop ;

: gcd ( a b -- c )  begin ?dup while  tuck mod  repeat ;

: note ( prime -- )  dup 1+ 12 gcd *  total @ xor  total +! ;

: main ( -- n )
   clear  0 total !
   2 begin dup size < while
      dup composite[] @ 0= if  dup strike  dup note  then  1+
   repeat drop  total @ ;
