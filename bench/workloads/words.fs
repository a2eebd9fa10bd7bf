\ Word frequencies: scanning a text, hashing and comparing strings.
\ main returns the sum of the squares of the frequencies.

16000 constant /text
6 constant readings
create text  /text allot align

variable seed
: random ( n -- 0..n-1 )
   seed @ 25173 * 13849 + 65535 and  dup seed !  * 16 rshift ;

\ The text is made once, of short words from a four-letter alphabet.
: letter ( -- char )  4 random [char] a + ;
: write-word ( addr -- addr' )  3 random 2 + 0 do  letter over c! char+  loop ;
: write-text ( -- )
   7 seed !  text /text bl fill
   text begin  dup text - /text 6 - < while  write-word char+  repeat drop ;
write-text

: hash ( addr u -- x )
   0 rot rot  over + swap do  33 * i c@ xor  65535 and  loop ;

: same-chars? ( addr1 addr2 u -- flag )
   over + swap do
      count i c@ <> if  drop false unloop exit  then
   loop drop true ;
: same? ( addr1 u1 addr2 u2 -- flag )
   rot over = if  same-chars?  else  drop 2drop false  then ;

\ The table chains its entries: a link, a frequency and a string.
256 constant #buckets
create buckets  #buckets cells allot
create entries  336 4 * cells allot  \ room for every possible word
variable unused-entry

: frequency ( entry -- addr )  cell+ ;
: spelling ( entry -- addr )  cell+ cell+ ;
: next-entry ( entry -- entry' )  4 cells + ;
: bucket ( addr u -- bucket )  hash #buckets 1- and cells buckets + ;

: empty-table ( -- )
   entries unused-entry !  #buckets 0 do  0 buckets i cells + !  loop ;
: new-entry ( addr u -- entry )
   unused-entry @ >r  r@ next-entry unused-entry !
   r@ spelling 2!  0 r@ frequency !  r> ;
: link ( entry bucket -- )  2dup @ swap !  ! ;

: lookup ( addr u bucket -- entry | 0 )
   begin  @ dup while
      >r  2dup r@ spelling 2@ same?  r> swap
   until then  nip nip ;

: intern ( addr u -- entry )
   2dup bucket >r  2dup r@ lookup
   ?dup if  nip nip  r> drop  else  new-entry  dup r> link  then ;

: word-end ( addr -- addr' )  begin  dup c@ bl <> while  char+  repeat ;
: tally ( addr -- addr' )
   dup word-end  tuck over - intern  1 swap frequency +! ;
: tally-text ( -- )
   text begin  dup c@ bl <> while  tally char+  repeat drop ;

: squares ( -- n )
   0  unused-entry @ entries do  i frequency @ dup * +  4 cells +loop ;

: main ( -- n )  empty-table  readings 0 do tally-text loop  squares ;
