\ Maps of roads in a heap with a mark-and-sweep collector: shortest paths, spanning trees and ranks.
\ The style: locals, structures, PICK and ROLL, double cells and some floats.

variable checksum
: note { x -- }  checksum @ 31 * x + $FFFFFF and checksum ! ;
variable seed
: random { n -- u }
   seed @ 16807 m* 2147483647 um/mod drop  dup seed !  n mod ;

\ Every object has a kind, a mark, two pointers and two numbers.

begin-structure /object
   field: o.kind   field: o.mark
   field: o.head   field: o.tail
   field: o.key    field: o.extra
end-structure
0 constant unused-kind   1 constant pair-kind   2 constant road-kind   3 constant queue-kind

3000 constant #objects
create heap  #objects /object * allot
here constant heap-end
variable free-list   variable #collections   variable #live

begin-structure /town
   field: t.x   field: t.y   field: t.roads
   field: t.distance   field: t.via   field: t.parent   field: t.degree
end-structure
120 constant #towns
create towns  #towns /town * allot
: town ( n -- town )  /town * towns + ;
: all-towns ( -- end start )  #towns town towns ;

\ The collector. Its roots are the towns, the queue and a stack of protected objects.

create protected 64 cells allot   variable #protected
variable queue   variable all-roads
: protect ( object -- )  protected #protected @ cells + !  1 #protected +! ;
: release ( n -- )  negate #protected +! ;

: mark ( object -- )
   begin  dup while
      dup o.mark @ if drop exit then
      true over o.mark !  dup o.head @ recurse  o.tail @
   repeat drop ;
: mark-roots ( -- )
   all-towns do  i t.roads @ mark  /town +loop
   #protected @ 0 ?do  protected i cells + @ mark  loop
   queue @ mark  all-roads @ mark ;
: discard { object -- }
   unused-kind object o.kind !  free-list @ object o.tail !  object free-list ! ;
: sweep ( -- )
   0 free-list !  0 #live !
   heap-end heap do
      i o.mark @ if  false i o.mark !  1 #live +!  else  i discard  then
   /object +loop ;
: collect ( -- )  mark-roots sweep  1 #collections +!  #live @ note ;

: make { head tail key extra kind -- object }
   free-list @ 0= if
      head protect tail protect  collect  2 release
      free-list @ 0= abort" the heap is full"
   then
   free-list @ { new }
   new o.tail @ free-list !
   kind new o.kind !  head new o.head !  tail new o.tail !
   key new o.key !  extra new o.extra !  new ;
: cons ( head tail -- pair )  0 0 pair-kind make ;
: length ( list -- n )  0 swap begin  ?dup while  swap 1+ swap o.tail @  repeat ;

\ Geometry

: square-root { n -- root }
   n 2 < if n exit then
   n begin  n over / over + 2/  2dup > while  nip  repeat drop ;
: place@ ( town -- x y )  dup t.x @ swap t.y @ ;
: difference ( x1 y1 x2 y2 -- dx dy )  2 roll - -rot swap - swap ;
: apart ( a b -- n )  >r place@ r> place@ difference  dup * swap dup * + square-root ;
: cross ( x1 y1 x2 y2 -- d )  3 roll m* 2swap m* d- ;

: scatter ( -- )
   all-towns do
      i /town erase  10000 random i t.x !  10000 random i t.y !
   /town +loop ;
: one-way { from dest cost -- }
   0 from town t.roads @ cost dest road-kind make  from town t.roads !
   1 from town t.degree +! ;
: join { a b -- }
   a town b town apart 1+ { cost }
   a b cost one-way  b a cost one-way
   0 all-roads @ cost a #towns * b + road-kind make all-roads ! ;
: nearer ( from a b -- from c )
   2 pick town 2 pick town apart  3 pick town 2 pick town apart  > if nip else drop then ;
: build-roads ( -- )
   0 all-roads !
   #towns 1 do
      i  i random i random nearer  join
      i  #towns random #towns random nearer  2dup <> if join else 2drop then
   loop ;

\ A persistent skew heap, which makes much garbage.

: meld { a b -- heap }
   a 0= if b exit then
   b 0= if a exit then
   a o.key @ b o.key @ > if  a b to a to b  then
   a protect
   a o.tail @ b recurse  a o.head @  a o.key @  a o.extra @  queue-kind make
   1 release ;
: enqueue { key item -- }
   0 0 key item queue-kind make  dup protect  queue @ meld queue !  1 release ;
: dequeue ( -- key item )
   queue @ { top }
   top o.key @  top o.extra @
   top o.head @ top o.tail @ meld queue ! ;

\ Shortest paths

1000000000 constant far
: relax { from road -- }
   road o.extra @ { dest }
   from town t.distance @ road o.key @ + { total }
   total dest town t.distance @ < if
      total dest town t.distance !  from dest town t.via !  total dest enqueue
   then ;
: visit { distance n -- }
   distance n town t.distance @ > if exit then
   n town t.roads @ begin  dup while  n over relax  o.tail @  repeat drop ;
: explore { start -- }
   all-towns do  far i t.distance !  -1 i t.via !  /town +loop
   0 start town t.distance !  0 queue !  0 start enqueue
   begin  queue @ while  dequeue visit  repeat ;
: route { n -- list }
   0 begin  n 0< 0= while
      0 swap n 0 pair-kind make  n town t.via @ to n
   repeat ;
: swept-area { list -- d }
   0. begin  list o.tail @ while
      list o.key @ town place@  list o.tail @ o.key @ town place@  cross d+
      list o.tail @ to list
   repeat ;
: note-double ( d -- )  dabs 1000003 um/mod note note ;
: moments ( -- )
   0. 0. all-towns do
      i t.distance @ dup m* d+  2swap  i t.distance @ s>d d+  2swap
   /town +loop
   1 #towns m*/ note-double  note-double ;
: survey ( -- )
   #towns random explore  moments
   4 0 do  #towns random route  dup length note  swept-area note-double  loop ;

\ The cheapest spanning tree, by merge sort and union-find

: split ( list -- a b )
   0 0 begin  2 pick while
      2 roll  dup o.tail @  3 roll 2 pick o.tail !  -rot
   repeat rot drop ;
create anchor /object allot
: merge { a b -- list }
   anchor { last }
   begin  a 0<> b 0<> and while
      a o.key @ b o.key @ > if  b  b o.tail @ to b  else  a  a o.tail @ to a  then
      dup last o.tail !  to last
   repeat
   a b or last o.tail !  anchor o.tail @ ;
: sort ( list -- list' )
   dup 0= if exit then
   dup o.tail @ 0= if exit then
   split recurse swap recurse merge ;
: leader { n -- m }
   n town t.parent @ n = if n exit then
   n town t.parent @ recurse  dup n town t.parent ! ;
: link? ( a b -- flag )
   leader swap leader  2dup = if  2drop false  else  town t.parent ! true  then ;
: spanning-tree ( -- cost )
   #towns 0 do  i dup town t.parent !  loop
   all-roads @ sort all-roads !
   0 all-roads @ begin  dup while
      dup o.extra @ #towns /mod link? if  tuck o.key @ + swap  then  o.tail @
   repeat drop ;

\ Ranks: where a traveller who picks roads at random is likely to be.

falign here #towns floats allot constant ranks
falign here #towns floats allot constant inflows
: rank ( n -- addr )  floats ranks + ;
: inflow ( n -- addr )  floats inflows + ;
: n>f ( n -- ) ( F: -- r )  s>d d>f ;
: share-out { n -- }
   n rank f@ n town t.degree @ n>f f/
   n town t.roads @ begin  dup while
      dup o.extra @ inflow  fdup dup f@ f+ f!  o.tail @
   repeat drop fdrop ;
: iterate ( -- )
   #towns 0 do  0e i inflow f!  loop
   #towns 0 do  i share-out  loop
   #towns 0 do  i inflow f@ 0.875e f* 0.125e f+ i rank f!  loop ;
: rank-towns ( -- )
   #towns 0 do  1e i rank f!  loop
   4 0 do iterate loop
   #towns 0 do  i rank f@ 1000e f* f>d drop note  loop ;

: round ( -- )
   scatter build-roads  spanning-tree note  rank-towns
   8 0 do survey loop ;
: rounds { n -- checksum }
   0 checksum !  1 seed !  0 #collections !  0 #protected !  0 queue !
   heap #objects /object * erase  sweep
   n 0 ?do round loop  #collections @ note  checksum @ ;
: main ( -- checksum )  5 rounds ;
