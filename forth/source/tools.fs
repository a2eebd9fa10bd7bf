\ Conditional compilation, looking at the system, and ENVIRONMENT?.

: [defined]   ( "name" -- flag )  needed-name find-name 0<> ; immediate
: [undefined] ( "name" -- flag )  postpone [defined] 0= ; immediate

: skipped-name ( -- addr u )
   begin parse-name dup 0= while  2drop  refill 0= if -303 throw then  repeat ;

: [else] ( "text" -- )
   1 begin
      skipped-name 2>r
      2r@ s" [if]" same-name? -
      2r@ s" [else]" same-name? over 1 = and +
      2r> s" [then]" same-name? +
   ?dup 0= until ; immediate

: [if]   ( flag "text" -- )  0= if postpone [else] then ; immediate 1 takes
: [then] ( -- )  ; immediate

: ? ( addr -- )  @ . ; 1 takes

: .s ( -- )
   ?stack  ." <" depth 0 .r ." > "
   depth 0 ?do  depth i - 1- pick .  loop ;

: words ( -- )
   latest @ begin ?dup while  dup name>string type space  >previous @  repeat cr ;

: bye ( -- )  0 halt ;

\ The answers to ENVIRONMENT? are words in a list of their own.
2 constant environment-wordlist

: environment? ( addr u -- false | i*x true )
   environment-wordlist find-name-in  dup if >xt @ execute true then ; 2 takes

environment-wordlist current !
255          constant /counted-string
/picture     constant /hold
/pad         constant /pad
8            constant address-unit-bits
true         constant floored
255          constant max-char
$7FFFFFFF    constant max-n
-1           constant max-u
-1 $7FFFFFFF 2constant max-d
-1 -1        2constant max-ud
: stack-cells        ( -- u )  stack-size @ 2/ 2/ ;
: return-stack-cells ( -- u )  stack-size @ 2/ 2/ ;
forth-wordlist current !
