\ Quicksort of random numbers: branches that depend on the data.
\ main returns a checksum that depends on the order of the items.

3000 constant #items
7 constant rounds
create items  #items cells allot

: item ( i -- addr )  cells items + ;

variable seed
: random ( -- u )  seed @ 25173 * 13849 + 65535 and  dup seed ! ;
: scatter ( -- )  #items 0 do  random i item !  loop ;

variable pivot
: cell- ( addr -- addr' )  [ 1 cells ] literal - ;
: middle ( lo hi -- addr )  over - 2/  [ 1 cells negate ] literal and  + ;
: exchange ( addr1 addr2 -- )  over @ over @  swap rot !  swap ! ;
: skip-small ( addr -- addr' )  begin  dup @ pivot @ < while  cell+  repeat ;
: skip-large ( addr -- addr' )  begin  dup @ pivot @ > while  cell-  repeat ;
: narrow ( lo hi -- lo' hi' )  swap cell+ swap cell- ;

\ Afterwards lo..hi' holds the small items and lo'..hi the large ones.
: partition ( lo hi -- lo' hi' )
   2dup middle @ pivot !
   begin
      swap skip-small  swap skip-large
      2dup > 0= if  2dup exchange narrow  then
   2dup > until ;

: quicksort ( lo hi -- )
   2dup < 0= if  2drop exit  then
   2dup partition  ( lo hi lo' hi' )
   >r swap recurse  r> recurse ;

: mix ( sum x -- sum' )  swap 31 * +  16777215 and ;
: checksum ( sum -- sum' )  #items 0 do  i item @ mix  loop ;

: sort ( -- )  0 item  #items 1- item  quicksort ;
: main ( -- n )  1 seed !  0  rounds 0 do  scatter sort checksum  loop ;
