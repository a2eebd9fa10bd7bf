\ Pseudo-random numbers, with the names that Gforth's random.fs has. The
\ sequence is our own: a counter in SEED, scrambled, so that every seed is good.

variable seed

: rnd ( -- x )
   $9E3779B9 seed +!  seed @
   dup 16 rshift xor $85EBCA6B *  dup 13 rshift xor $C2B2AE35 *  dup 16 rshift xor ;

: random ( u -- 0..u-1 )  rnd um* nip ;
: seed!  ( x -- )  seed ! ;
