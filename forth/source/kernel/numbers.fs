\ Reading numbers.

variable base

\ Long multiplication in 16-bit digits, for the high cell only.
: um* ( u1 u2 -- ud )
   2dup * -rot
   2dup or 16 rshift if
      dup 16 rshift >r  $FFFF and                   ( low u1 u2.low ) ( R: u2.high )
      over $FFFF and over * 16 rshift
      swap 2 pick 16 rshift * +                     ( low u1 middle )
      over $FFFF and r@ *  over $FFFF and + 16 rshift
      swap 16 rshift +  swap 16 rshift r> * +  exit
   then
   2drop 0 ; 2 takes

: d+      ( d1 d2 -- d3 )  rot + -rot  over + tuck u>  rot >-< ; 4 takes
: dnegate ( d -- -d )      invert swap negate tuck 0= - ; 2 takes

: upper ( char -- char' )  dup [char] a - 26 u< if 32 - then ;

\ The result is beyond every base if char is neither a digit nor a letter.
: >digit ( char -- u )
   dup [char] 0 - 10 u< if [char] 0 - exit then
   upper [char] A -  dup 26 u< if 10 + exit then
   drop -1 ;

: >number ( ud addr u -- ud' addr' u' )
   begin dup while
      over c@ >digit  dup base @ u< 0= if drop exit then
      -rot >r >r                                    ( ud digit )
      swap base @ *  rot base @ um* d+
      r> 1+ r> 1-
   repeat ; 4 takes

: skip-char? ( addr u char -- addr' u' flag )
   over 0= if drop false exit then
   2 pick c@ =  dup if >r 1 /string r> then ;

: prefix>base ( addr u -- addr' u' base )
   [char] $ skip-char? if 16 exit then
   [char] # skip-char? if 10 exit then
   [char] % skip-char? if 2 exit then
   base @ ;

\ Convert digits with an optional final point; cells is 0 if that fails.
: digits>number ( addr u -- ud cells )
   dup >r  0 -rot 0 -rot  >number                   ( ud addr' u' )
   dup r> = if 2drop 0 exit then
   [char] . skip-char?  swap if 2drop 0 exit then
   nip 1 >-< ;

: char-literal? ( addr u -- flag )
   3 = if  dup c@ [char] ' =  swap 2 + c@ [char] ' =  and exit  then  drop false ;

: number? ( addr u -- 0 | n 1 | d 2 )
   2dup char-literal? if drop 1+ c@ 1 exit then
   base @ >r  prefix>base base !
   [char] - skip-char? >r  digits>number
   r> if >r dnegate r> then
   r> base !
   dup 2 = if exit then
   nip  dup 0= if nip then ;
