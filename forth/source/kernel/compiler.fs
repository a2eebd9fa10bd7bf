\ The compiler. Straight-line code waits in a queue, where peepholes can rewrite
\ it, and is packed when a jump or a jump's target ends it.

\ An entry is an opcode and, for a literal, its value. The first entry is a
\ blank that no peephole matches.
64 constant queue-limit
create queue  queue-limit queue-limit + 2 + cells allot
variable #queued

: entry  ( u -- addr )  8 * queue + ;
: newest ( -- addr )    #queued @ entry ;

: pack-queue ( -- )
   #queued @ 1+ 1 ?do
      i entry 2@  dup #literal = if drop #queued @ i - pack-literal else nip pack-plain then
   loop  0 #queued ! ;

: enqueue ( x op -- )
   #queued @ queue-limit = if pack-queue then
   1 #queued +!  newest 2! ;

\ Forward jumps to the next instruction. They wait until it is known, because a
\ jump to EXIT can be an EXIT.
32 constant arrival-limit
create arrivals  arrival-limit cells allot
variable #arrivals

: arrival ( u -- addr )  cells arrivals + ;

: label ( -- addr )
   pack-queue close-cell
   #arrivals @ 0 ?do  i arrival @ ?dup if resolve then  loop
   0 #arrivals !  here ;

: land ( -- )  #arrivals @ if label drop then ;

: arrive ( orig -- )
   #arrivals @ arrival-limit = if land then
   #arrivals @ arrival !  1 #arrivals +! ;

: jump,    ( target op -- )  land pack-queue pack-jump ;
: forward, ( op -- orig )    land pack-queue pack-forward ;
: call,    ( xt -- )         #call jump, ;
: lit,     ( x -- )          land #literal enqueue ;

\ A call of a built-in routine lies in one cell: its number, LIB, and NEXT as $FF.
: routine, ( n -- )
   land pack-queue  slot @ 1 > if close-cell then
   #literal long,  #lib opcode,  $FF opcode,  close-cell ;

: jump>exit ( orig -- orig | 0 )
   dup 0> if  dup c@ #branch 1+ = if #exit swap c! 0 then  then ;

: plain, ( op -- )  0 swap enqueue ;

\ Locals live on the return stack, so the compiler follows its depth.
variable #locals       \ in cells
variable #declared     \ entries in the table of locals
variable in-scope      \ the newest entry that is visible, or 0
variable r-depth       \ cells that this definition has pushed, locals included
variable buried        \ true if a local was put under other cells
variable unreachable   \ true after a jump that does not fall through

: end-scope ( -- )  0 #locals !  0 in-scope !  0 r-depth !  false buried !  false unreachable ! ;

: above-locals ( -- u )  r-depth @ #locals @ - $7FF and  dup $400 < and ;

: drop-locals ( -- )
   #locals @ 0= if exit then  land
   above-locals buried @ and  dup 0 ?do  #r> plain,  loop
   #locals @ 2/ 0 ?do  #unloop plain,  loop
   #locals @ 1 and if  #r> plain,  #drop plain,  then
   0 ?do  #>r plain,  loop ;

: exit, ( -- )
   drop-locals pack-queue  true unreachable !
   #arrivals @ if
      slot @ 4 < if #exit pack-plain then
      #arrivals @ 0 ?do  i arrival @ jump>exit i arrival !  loop
      land
   then
   #exit pack-plain ;

variable 'optimise  \ ( op -- ) PLAIN, until there are peepholes

: op, ( op -- )
   dup #exit = if drop exit, exit then
   dup #zero - 5 u< if #zero - cells short-literals + @ lit, exit then
   land 'optimise @execute ;

: primitive, ( xt -- )  c@ op, ;
: constant,  ( xt -- )  cell+ @ lit, ;
: created,   ( xt -- )  constant, ;

\ Compile the instructions of a word that has no jumps or calls, by decoding
\ them as Beetle would.
: inline, ( xt -- )
   0 begin                                          ( ep a )
      dup 8 rshift  over 0< $FF000000 and or  swap $FF and
      dup #exit <>
   while                                            ( ep a op )
      dup #literal 1+ = if drop lit, 0 0 then
      dup #lib = 2 pick $FF = and if  2drop  newest cell+ @  -1 #queued +!  routine, 0 0  then
      dup #literal = if  drop over @ lit,  swap cell+ swap  else
      ?dup if op, else drop dup cell+ swap @ then then
   repeat drop 2drop ;

: compile, ( xt -- )  dup >compiler @execute ; 1 takes
: compiled-by ( xt -- )  last-xt >compiler ! ;
: inline ( -- )  ['] inline, compiled-by ;

variable state
variable this-xt   \ the definition being compiled
variable #leaves   \ see control.fs

: [ ( -- )  false state ! ; immediate
: ] ( -- )  true state ! ;

: reset-compiler ( -- )  0 #queued !  0 #arrivals !  0 #leaves !  0 #declared !  close-cell end-scope ;

\ An item on the control-flow stack is two cells: a value under a tag.
$C5000001 constant colon-tag
: ?tag ( tag1 tag2 -- )  <> if -22 throw then ;

: start-code ( named? -- colon-sys )
   reset-compiler  align ['] call, ,  here this-xt !  colon-tag ] ;

: ; ( colon-sys -- )
   colon-tag ?tag  exit, end-scope  if reveal then  false state ! ; immediate compile-only
