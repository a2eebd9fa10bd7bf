\ Fibonacci numbers by double recursion: calls, returns and little else.

: fib ( n -- fib[n] )
   dup 2 < if exit then
   dup 1- recurse  swap 2 - recurse  + ;

: main ( -- n )  28 fib ;
