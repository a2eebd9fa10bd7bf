\ The sieve of Eratosthenes: counted loops and byte stores.
\ main counts the primes below the limit, several times over.

20000 constant limit
14 constant passes

create flags  limit allot align

: flag ( n -- addr )  flags + ;
: prime? ( n -- flag )  flag c@ ;
: assume-prime ( -- )  flags limit 1 fill ;

\ Smaller multiples of n have been struck out by smaller primes.
: strike ( n -- )
   limit flag  over dup * flag  do  0 i c!  dup +loop  drop ;

: sift ( -- )
   2 begin  dup dup * limit < while
      dup prime? if  dup strike  then  1+
   repeat drop ;

: #primes ( -- n )  0  limit 2 do  i prime? if 1+ then  loop ;

: main ( -- n )  0  passes 0 do  assume-prime sift #primes +  loop ;
