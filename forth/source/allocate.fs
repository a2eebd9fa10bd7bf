\ The Memory-allocation word set. The heap grows down towards the dictionary,
\ from HEAP-END to DP-LIMIT, and gives back what is freed at its low end.
\
\ A block starts and ends with a tag: its size, a multiple of 8, plus 1 if it is
\ in use. Free neighbours are always joined. What follows a first tag is aligned
\ for a float. The routines "allocate" and "free" work on the same cells.

0 value heap-end

: block-size ( tag-addr -- u )     @ -8 and ; inline
: in-use?    ( tag-addr -- flag )  @ 1 and ; inline
: tags!      ( tag block -- )      2dup !  over -8 and + cell- ! ;

\ Free blocks wait in bins: one for each small size, then one for each power of two.
56 constant #bins
create heap-record  dp ,  dp-limit ,  ' heap-end >body ,  #bins 1+ cells allot
heap-record 3 cells + constant #free
heap-record 4 cells + constant bins

: size>bin ( u -- addr )
   dup 256 u< if 3 rshift else  23 swap begin  swap 1+ swap 1rshift ?dup 0= until  then
   cells bins + ;

: >next ( block -- addr )  cell+ ; inline
: >back ( block -- addr )  8 + ; inline   \ holds the address of the cell that points here

: shelve {: block u :}
   u block tags!  u size>bin {: bin :}
   bin @ dup block >next !  ?dup if  block >next swap >back !  then
   bin block >back !  block bin !  1 #free +! ;

: unshelve ( block -- )
   dup >next @ swap >back @  2dup !  over if swap >back ! else 2drop then  -1 #free +! ;

: release {: block u :}
   block u + heap-end u< if
      block u + in-use? 0= if  block u + dup unshelve block-size u + to u  then
   then
   block dp-limit @ = if  u dp-limit +!  exit  then
   block cell- in-use? 0= if
      block cell- block-size  dup u + to u  block >-< to block  block unshelve
   then
   block u shelve ;

: first-fit {: u -- block | 0 :}
   #free @ 0= if 0 exit then
   bins #bins cells +  u size>bin do
      i @ begin ?dup while
         dup block-size u u< 0= if unloop exit then  >next @
      repeat
   cell +loop 0 ;

\ Use the first u bytes of a block, and free the rest if it can make a block.
: trim {: block u :}
   block block-size u -  dup 16 u< if  u + 1+ block tags!  exit  then
   u 1+ block tags!  block u + swap release ;

: bytes>size ( u -- u' )  15 + -8 and 16 max ;

: (allocate) ( u record -- addr ior )
   or-routine allocate
   drop {: u :}
   u 'memory @ u> if 0 -59 exit then
   u bytes>size to u
   u first-fit ?dup if  dup unshelve  dup u trim  cell+ 0 exit  then
   u unused u> if 0 -59 exit then
   u negate dp-limit +!  u 1+ dp-limit @ tags!  dp-limit @ cell+ 0 ;

: allocate ( u -- addr ior )  heap-record (allocate) ; 1 takes

: allocated? ( addr -- flag )
   cell- {: block :}
   block dp-limit @ heap-end within  block 3 and 0= and 0= if false exit then
   block block-size 16 heap-end block - 1+ within  block in-use? and 0= if false exit then
   block @  block block-size block + cell- @ = ;

: (free) ( addr record -- ior )
   or-routine free
   drop  dup allocated? 0= if drop -60 exit then
   cell- dup block-size  0 2 pick !  release 0 ;

: free ( addr -- ior )  heap-record (free) ; 1 takes

\ A block that moves gets room to spare, so that growing by steps takes linear time.
: resize {: addr u -- addr' ior :}
   addr 0= if u allocate exit then
   addr allocated? 0=  u 'memory @ u> or if addr -61 exit then
   addr cell- block-size 8 - {: room :}
   u room u> 0= if
      u room 2/ u< if  addr cell- u bytes>size trim  then  addr 0 exit
   then
   u room dup 2/ + max allocate if  drop u allocate if drop addr -61 exit then  then
   addr over room move  addr free ; 2 takes
