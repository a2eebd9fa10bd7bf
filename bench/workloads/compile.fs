\ The Forth compiler at work: parsing, dictionary search and code generation.
\ main compiles a long source and looks up the new words. It never runs them,
\ since an engine would then have to translate them.

500 constant #definitions

create source-text  #definitions 200 * allot align
variable /source   0 /source !

: append ( addr u -- )  tuck  source-text /source @ +  swap move  /source +! ;
: digits ( n -- addr u )  0 <# #s #> ;
: name ( n -- addr u )  0 <# #s [char] w hold #> ;

\ NOTED adds a number to the total while a definition is being compiled.
variable total
: noted ( n -- )  total +! ;

\ Each definition calls the one before it, and every third is immediate.
: write-definition ( n -- )
   s"  : " append  dup name append
   s"  ( a b -- c ) 2dup < if swap then " append  dup 37 * digits append
   s"  0 do over i + xor loop begin dup 0> while 2/ repeat [ " append
   dup digits append  s"  dup noted ] literal + postpone " append
   dup 1- name append  s"  ;" append
   3 mod 0= if  s"  immediate" append  then ;

: w0 ;
: write-source ( -- )  #definitions 1+ 1 do  i write-definition  loop ;
write-source

create counted  16 allot align
: >counted ( addr u -- c-addr )  dup counted c!  counted char+ swap move  counted ;

\ FIND gives 1 for an immediate word, -1 for another and 0 for a missing one.
: score ( n -- n' )  dup name >counted find nip * ;
: scores ( -- n )  0  #definitions 1+ 1 do  i score +  loop ;

\ A second call of main starts by forgetting what the first compiled. Where the
\ machine is rewound between calls, not even the marker ever runs.
: start-afresh ( -- )
   s" forget-them" >counted find if execute else drop then
   s" marker forget-them" evaluate  0 total ! ;

: main ( -- n )
   start-afresh  source-text /source @ evaluate  scores  total @ 1000 * + ;
