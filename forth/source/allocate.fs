\ The Memory-allocation word set. The heap grows down towards the dictionary,
\ from HEAP-END to DP-LIMIT, and gives back what is freed at its low end.
\
\ A block starts and ends with a tag: its size, a multiple of 8, plus 1 if it is
\ in use. Free neighbours are always joined. What follows a first tag is aligned
\ for a float.

0 value heap-end

: block-size ( tag-addr -- u )     @ -8 and ; inline
: in-use?    ( tag-addr -- flag )  @ 1 and ; inline
: tags!      ( tag block -- )      2dup !  over -8 and + cell- ! ;

\ Free blocks wait in bins: one for each small size, then one for each power of two.
56 constant #bins
create bins  #bins cells allot
variable #free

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

: bytes>size ( u -- u' )  15 + -8 and 16 max ; inline

: take-block {: u -- block | 0 :}
   u first-fit ?dup if  dup unshelve  dup u trim  exit  then
   u  dp-limit @ here -  u< 0= if 0 exit then
   u negate dp-limit +!  u 1+ dp-limit @ tags!  dp-limit @ ;

\ A small block that is freed is kept whole, in a list of spares of its size. Its
\ neighbours take it to be in use; 2 more in its first tag tells FREE that it is not.
1048 constant spare-limit   \ the smallest size that is not kept
create spare-lists  spare-limit 2/ allot
variable spares?

: spares ( u -- addr )  1rshift spare-lists + ; inline

: keep-spare ( block u -- )
   2dup 3 + swap !  spares  2dup @ swap >next !  !  spares? on ; inline

: release-spares ( -- )
   spares? @ 0= if exit then  spares? off
   spare-limit 16 do
      i spares @ begin ?dup while  dup >next @  0 2 pick !  swap i release  repeat
      i spares off
   8 +loop ;

' release-spares 'reclaim !

: unused ( -- u )  release-spares unused ;

: take-or-reclaim ( u -- block | 0 )
   dup take-block ?dup if nip exit then  release-spares take-block ;

\ Small blocks are cut several at a time. The lowest are the spares, which the heap can give back.
: cut-small {: u -- block | 0 :}
   spare-limit u / u *  take-block  dup 0= if drop u take-or-reclaim exit then
   dup block-size  begin dup u 2* >= while          ( block size )
      u 1+ 2 pick tags!  over u keep-spare  u /string
   repeat  1+ over tags! ;

\ A large block should not go below spares that would have made room for it.
: cut-large ( u -- block | 0 )  dup 16384 u> if release-spares then  take-or-reclaim ;

: allocate ( u -- addr ior )
   dup spare-limit 15 - u< if
      bytes>size dup spares  dup @ dup if           ( size list block )
         dup >next @ rot !  swap 1+ over !  cell+ 0 exit
      then  2drop cut-small
   else  dup 'memory @ u> if drop 0 else bytes>size cut-large then  then
   dup if cell+ 0 else -59 then ; 1 takes

: allocated? ( addr -- flag )
   cell-  dup dp-limit @ heap-end within  over 3 and 0= and 0= if drop false exit then
   dup @  dup 17 -  heap-end 3 pick - 15 - u<  over 7 and 1 = and 0= if 2drop false exit then
   tuck + 5 - @ = ;

: free-any ( addr -- ior )
   dup allocated? 0= if 0<> -60 and exit then
   cell- dup block-size  dup spare-limit u< if keep-spare 0 exit then
   0 2 pick !  release 0 ;

\ The same, with fewer tests for a block of up to 1,032 bytes.
: free ( addr -- ior )
   dup dp-limit @ u> if  dup heap-end u< if  dup 7 and 0= if
      dup cell- @  dup 17 - -1017 and 0= if
         2dup + 9 - @ over = if  1- swap cell- swap keep-spare 0 exit  then
      then drop
   then then then  free-any ; 1 takes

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
