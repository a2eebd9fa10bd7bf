\ Makes parsers with Gforth's gray.fs, and runs them.
include gray.fs

127 max-member
variable cursor
: sym ( -- c )  cursor @ c@ ;
:noname sym member? ; test-vector !
: step ( flag -- )  0= abort" syntax error"  1 cursor +! ;
: token ( c "name" -- )  singleton ['] step terminal ;
'1 token one  '2 token two  '+ token plus  '* token times  '( token open  ') token close  '. token stop

: generate ( -- )  \ Gray needs a line of 80 characters or more.
   s" nonterminal sum  (( one {{ 1 }} || two {{ 2 }} || open sum close )) <- factor  (( factor (( times factor {{ * }} )) ** )) <- product  (( product (( plus product {{ + }} )) ** )) sum rule  (( sum stop )) parser calculate  ' calculate"
   evaluate ;
: main ( -- )
   10 0 do
      generate  20 0 do  s" (1+2)*(2+2*(1+1+2))+2*2." drop cursor !  dup execute .  loop drop
   loop ;
