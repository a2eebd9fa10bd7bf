\ What ENVIRONMENT? says about floats.

\ A host without routines does not know these queries at all, since programs take
\ any answer to FLOATING-STACK, and often any to FLOATING, for yes.
wordlist constant float-queries

float-queries current !
provided floating floating-ext
: floating-stack ( -- u )     float-room float / ;
: max-float      ( F: -- r )  -1 $7FEFFFFF (fliteral) ;
forth-wordlist current !

\ This takes the place of the first ENVIRONMENT?, which a program then does not see.
found environment? >flags  dup c@ public-flag invert and  swap c!

: environment? ( addr u -- false | i*x true )
   2dup float-queries find-name-in routines? and  ?dup if  nip nip >xt @ execute true exit  then
   environment? ; 2 takes
