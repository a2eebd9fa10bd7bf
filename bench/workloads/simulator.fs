\ A simulator of a small computer: a 16-bit processor with caches, branch prediction and interrupts, devices driven
\ by an event queue, and an assembler. Each round runs every guest program on fresh input. main returns a checksum
\ of their results, their output and the machine's statistics. self-test checks known answers.

\ Tools ---------------------------------------------------------------------------------------------------------------

1 constant bus-error   2 constant runaway-guest   3 constant assembly-error   4 constant wrong-answer

: u16 ( x -- w )  $FFFF and ;
: low-byte ( w -- byte )  $FF and ;
: high-byte ( w -- byte )  8 rshift ;
: complement ( w -- w' )  $FFFF xor ;
: negative? ( w -- flag )  $8000 and 0<> ;
: odd? ( x -- flag )  1 and 0<> ;
: signed ( w -- n )  $8000 xor $8000 - ;
: flag>bit ( flag -- 0|1 )  1 and ;
: bit-mask ( n -- mask )  1 swap lshift ;
: increment ( addr -- )  1 swap +! ;
: set-bits ( mask addr -- )  tuck @ or swap ! ;
: clear-bits ( mask addr -- )  swap invert over @ and swap ! ;
: fill-cells ( addr n x -- )  rot rot cells over + swap ?do  dup i !  1 cells +loop drop ;

: array ( n "name" -- )  create cells allot  does> ( i -- addr )  swap cells + ;
: xt-table ( "name" -- )  create  does> ( i*x i -- j*x )  swap cells + @ execute ;
: bit-field ( shift width "name" -- )  create bit-mask 1- , ,  does> ( x -- field )  2@ >r rshift r> and ;
: enumerate ( n "name" -- n+1 )  dup constant 1+ ;

variable seed
: random-word ( -- w )  seed @ 1664525 * 1013904223 + $7FFFFFFF and  dup seed !  15 rshift ;
: random ( n -- 0..n-1 )  random-word * 16 rshift ;
: between ( low high -- n )  over - 1+ random + ;

variable checksum
: mix ( x -- )  checksum @ 33 * + $3FFFFFFF and checksum ! ;

\ Statistics: each counter is a word that counts one occurrence.
32 array tallies   variable #tallies   0 #tallies !
: counter ( "name" -- )  create  #tallies @ tallies ,  #tallies increment  does> ( -- )  @ increment ;
: tally-of ( xt -- n )  >body @ @ ;
: clear-tallies ( -- )  0 tallies #tallies @ 0 fill-cells ;
: mix-tallies ( -- )  #tallies @ 0 do  i tallies @ mix  loop ;

counter +instruction   counter +data-read    counter +data-write   counter +port-access   counter +miss
counter +write-back    counter +row-change   counter +branch       counter +mispredict    counter +interlock
counter +interrupt     counter +trap         counter +event        counter +sleep

variable clock
: stall ( cycles -- )  clock +! ;

\ Objects -------------------------------------------------------------------------------------------------------------
\ An object starts with its class. A class is the size of its objects and a method for each selector.

0 value self   0 value newest-class
9 cells constant /class

: send ( i*x object xt -- j*x )  self >r  swap to self  execute  r> to self ;
: selector ( offset "name" -- offset' )  create dup , cell+  does> ( i*x object -- j*x )  @ over @ + @ send ;
1 cells
selector power-on ( object -- )
selector read-access ( address level -- )      selector write-access ( address level -- )
selector port@ ( port device -- w )            selector port! ( w port device -- )
selector wake ( device -- )
selector guess ( predictor -- taken? )         selector learn ( taken? predictor -- )
drop

: unsupported ( -- )  bus-error throw ;
create component  1 cells ,  /class 1 cells - allot
component cell+ /class 1 cells / 1- ' unsupported fill-cells

: subclass ( parent "name" -- )  create  here to newest-class  /class allot  newest-class /class move ;
: reserve ( n -- offset )  newest-class @  swap cells newest-class +! ;
: member ( "name" -- )  create 1 reserve ,  does> ( -- addr )  @ self + ;
: members ( n "name" -- )  create reserve ,  does> ( i -- addr )  @ self + swap cells + ;
: implements ( xt "selector" -- )  ' >body @ newest-class + ! ;

16 array components   variable #components   0 #components !
: instance ( class "name" -- )  \ leaves the new object in self, to be configured
   create  here to self  dup ,  @ 1 cells - allot  self #components @ components !  #components increment ;
: power-components ( -- )  #components @ 0 do  i components @ power-on  loop ;

\ The memory hierarchy ------------------------------------------------------------------------------------------------
\ These levels model time alone. The data is always in the array `storage`.

component subclass dram-class   member open-row
7 9 bit-field row-of
: close-row ( -- )  -1 open-row ! ;
: change-row ( row -- )  open-row !  +row-change  9 stall ;
: dram-access ( address -- )  row-of dup open-row @ = if  drop  else  change-row  then  6 stall ;
' close-row implements power-on   ' dram-access implements read-access   ' dram-access implements write-access

\ A cache is two-way and write-back, with lines of four words. A set holds its more recently used way first.
\ A way is a line number, doubled, plus 1 if the line is dirty.
component subclass cache-class   member next-level   member set-mask   member miss-cost   128 members ways
-2 constant empty-way
: line-of ( address -- way )  2 rshift 2* ;
: way>address ( way -- address )  2/ 2 lshift ;
: set-of ( way -- set )  set-mask @ and ways ;
: holds? ( way addr -- flag )  @ xor 2 u< ;
: swap-ways ( set -- )  dup 2@ swap rot 2! ;
: write-back ( way -- )  +write-back  way>address next-level @ write-access ;
: evict ( addr -- )  @ dup odd? if  write-back  else  drop  then ;
: load-line ( way addr -- )  +miss  miss-cost @ stall  dup evict  over swap !  way>address next-level @ read-access ;
: promote ( way set -- )  dup swap-ways  2dup holds? if  2drop  else  load-line  then ;
: touch ( address -- set )  line-of dup set-of  2dup holds? if  nip  else  tuck promote  then ;
: cache-read ( address -- )  touch drop ;
: cache-write ( address -- )  touch 1 swap set-bits ;
: invalidate ( -- )  0 ways set-mask @ 2 + empty-way fill-cells ;
' invalidate implements power-on   ' cache-read implements read-access   ' cache-write implements write-access

: cache ( next-level sets miss-cost "name" -- )  cache-class instance  miss-cost !  1- 2* set-mask !  next-level ! ;
dram-class instance dram
dram 32 2 cache shared-cache
shared-cache 4 3 cache code-cache
shared-cache 4 3 cache data-cache

\ Branch prediction ---------------------------------------------------------------------------------------------------

variable this-pc   \ the address of the instruction being executed
variable outcomes   \ the latest branches, a bit each

\ A predictor is a table of two-bit counters, indexed by the address and some of the history.
component subclass predictor-class   member history-mask   64 members confidences
: confidence ( -- addr )  outcomes @ history-mask @ and  this-pc @ xor  63 and confidences ;
: strengthen ( addr -- )  dup @ 1+ 3 min swap ! ;
: weaken ( addr -- )  dup @ 1- 0 max swap ! ;
: confident? ( -- flag )  confidence @ 1 > ;
: train ( taken? -- )  confidence swap if  strengthen  else  weaken  then ;
: forget-branches ( -- )  0 confidences 64 1 fill-cells ;
' forget-branches implements power-on   ' confident? implements guess   ' train implements learn

: predictor ( history-mask "name" -- )  predictor-class instance  history-mask ! ;
0 predictor by-address   63 predictor by-history   0 predictor chooser

: mispredict ( -- )  +mispredict  4 stall ;
: verify ( actual predicted -- )  <> if  mispredict  then ;
: favourite ( -- predictor )  chooser guess if  by-history  else  by-address  then ;
: disagreement? ( -- flag )  by-address guess by-history guess <> ;
: train-chooser ( taken? -- )  disagreement? if  by-history guess = chooser learn  else  drop  then ;
: record-branch ( taken? -- )  flag>bit outcomes @ 2* or low-byte outcomes ! ;
: predict-branch ( taken? -- )
   +branch  dup favourite guess verify  dup train-chooser  dup by-address learn  dup by-history learn  record-branch ;

16 array targets   8 array returns   variable return-top
: target-entry ( -- addr )  this-pc @ 15 and targets ;
: predict-target ( address -- )  dup target-entry @ verify  target-entry ! ;
: return-entry ( -- addr )  return-top @ 7 and returns ;
: note-call ( address -- )  return-top increment  return-entry ! ;
: predict-return ( address -- )  return-entry @ verify  -1 return-top +! ;
: reset-prediction ( -- )  0 outcomes !  0 return-top !  0 targets 16 0 fill-cells  0 returns 8 0 fill-cells ;

\ The event queue -----------------------------------------------------------------------------------------------------
\ A binary heap, earliest first, with its root at 1. An event is a time, times 8, plus the slot of a device.

8 array slots   32 array events   variable #events   variable next-due
$3FFFFFFF constant never
0 3 bit-field event-slot   3 27 bit-field event-time

: earlier? ( i j -- flag )  events @ swap events @ > ;
: swap-events ( i j -- )  events swap events  2dup @ swap @  rot !  swap ! ;
: rises? ( i -- flag )  dup 1 > if  dup 2/ earlier?  else  drop false  then ;
: sift-up ( i -- )  begin  dup rises? while  dup 2/ tuck swap-events  repeat drop ;
: earlier-of ( i j -- i|j )  dup #events @ > if  drop exit  then  2dup earlier? if  drop  else  nip  then ;
: earliest-in-family ( i -- j )  dup 2* tuck earlier-of  swap 1+ earlier-of ;
: sift-down ( i -- )  begin  dup earliest-in-family  2dup <> while  tuck swap-events  repeat 2drop ;
: update-due ( -- )  #events @ if  1 events @ event-time  else  never  then  next-due ! ;
: add-event ( event -- )  #events increment  #events @ tuck events !  sift-up  update-due ;
: take-event ( -- event )  1 events @  #events @ events @ 1 events !  -1 #events +!  1 sift-down  update-due ;
: event-due? ( -- flag )  clock @ next-due @ < 0= ;
: run-event ( -- )  +event  take-event event-slot slots @ wake ;
: run-events ( -- )  begin  event-due? while  run-event  repeat ;
: clear-events ( -- )  0 #events !  update-due ;

\ The bus -------------------------------------------------------------------------------------------------------------
\ Addresses count 16-bit words. ROM starts with the vectors, RAM ends with the stack, and each device has four ports.

$0800 constant ram-start   $2000 constant ram-end   $FFE0 constant io-start
ram-end array storage   0 storage ram-end 0 fill-cells
0 2 bit-field port-number   2 3 bit-field slot-number

: readable ( address -- addr )  dup ram-end < 0= if  bus-error throw  then  storage ;
: writable ( address -- addr )  dup ram-start ram-end within 0= if  bus-error throw  then  storage ;
: port? ( address -- flag )  io-start < 0= ;
: select-port ( address -- port device )  +port-access  3 stall  dup port-number swap slot-number slots @ ;
: code@ ( address -- w )  dup code-cache read-access  readable @ ;
: data@ ( address -- w )  +data-read  dup data-cache read-access  readable @ ;
: data! ( w address -- )  +data-write  dup data-cache write-access  writable ! ;
: bus@ ( address -- w )  dup port? if  select-port port@  else  data@  then ;
: bus! ( w address -- )  dup port? if  select-port port!  else  data!  then ;

\ Devices -------------------------------------------------------------------------------------------------------------
\ A device's slot is also its interrupt line and its vector. It has at most one event in the queue.

variable requests   variable unmasked

component subclass device-class   member slot   member busy
: reset-device ( -- )  false busy ! ;
: raise-line ( -- )  slot @ bit-mask requests set-bits ;
: wake-after ( cycles -- )  true busy !  clock @ + 8 * slot @ + add-event ;
: start-after ( cycles -- )  busy @ if  drop  else  wake-after  then ;
: finish ( -- )  false busy !  raise-line ;
: busy-bit ( -- 0|1 )  busy @ flag>bit ;
' reset-device implements power-on

device-class instance empty-slot   0 slots 8 empty-slot fill-cells
: device ( slot class "name" -- )  instance  dup slot !  self swap slots ! ;
: port ( device n "name" -- )  swap to self  slot @ 4 * + io-start + constant ;

\ The interrupt controller has one port: the mask of the lines that may interrupt.
device-class subclass controller-class
: reset-controller ( -- )  0 requests !  0 unmasked ! ;
: controller! ( w port -- )  drop unmasked ! ;
' reset-controller implements power-on   ' controller! implements port!
: active-lines ( -- mask )  requests @ unmasked @ and ;
: lowest-bit ( mask -- n )  0 begin  over odd? 0= while  1+ swap 2/ swap  repeat nip ;
: acknowledge ( -- line )  active-lines lowest-bit  dup bit-mask requests clear-bits ;

\ The timer interrupts with the period last written, and reads as the clock.
device-class subclass timer-class   member period
: timer@ ( port -- w )  drop clock @ u16 ;
: timer! ( w port -- )  drop 1 max dup period !  start-after ;
: tick ( -- )  raise-line  period @ wake-after ;
' timer@ implements port@   ' timer! implements port!   ' tick implements wake

\ The two halves of the serial port each have the host's end of the line in a buffer.
device-class subclass serial-class   member latch   member position   member extent   32 members line-space
128 constant /serial-line   90 constant character-time
: line-text ( -- c-addr u )  0 line-space extent @ ;
: append-char ( char -- )  extent @ /serial-line < if  line-text + c!  extent increment  else  drop  then ;
: reset-serial ( -- )  reset-device  0 latch !  0 position !  0 extent ! ;
' reset-serial implements power-on

serial-class subclass transmitter-class
: transmitter@ ( port -- w )  drop busy-bit ;
: transmitter! ( w port -- )  drop low-byte latch !  character-time start-after ;
: transmit ( -- )  latch @ append-char  finish ;
' transmitter@ implements port@   ' transmitter! implements port!   ' transmit implements wake

\ Writing to the receiver asks for the next character, which is 0 at the end of the line.
serial-class subclass receiver-class
: next-char ( -- char )  position @ extent @ < if  0 line-space position @ + c@  position increment  else  0  then ;
: receiver@ ( port -- w )  drop latch @ ;
: receiver! ( w port -- )  2drop character-time start-after ;
: receive ( -- )  next-char latch !  finish ;
' receiver@ implements port@   ' receiver! implements port!   ' receive implements wake

\ DMA copies in bursts, and steals cycles to do it. Its stride lets it gather the column of a matrix.
device-class subclass dma-class   member origin   member destination   member stride   member words-left
: dma@ ( port -- w )  drop busy-bit ;
: dma! ( w port -- )
   case
      0 of  origin !  endof
      1 of  destination !  endof
      2 of  stride !  endof
      3 of  words-left !  10 start-after  endof
   endcase ;
: dma-read ( -- w )  origin @ dup shared-cache read-access  readable @  stride @ origin +! ;
: dma-write ( w -- )  destination @ dup shared-cache write-access  writable !  destination increment ;
: transfer ( -- )  dma-read dma-write  -1 words-left +!  1 stall ;
: burst ( -- )  words-left @ 2 min 0 ?do  transfer  loop  words-left @ if  12 wake-after  else  finish  then ;
' dma@ implements port@   ' dma! implements port!   ' burst implements wake

0 timer-class device timer               timer 0 port timer-port
1 receiver-class device receiver         receiver 0 port receive-port
2 transmitter-class device transmitter   transmitter 0 port transmit-port
3 dma-class device dma                   dma 0 port dma-from   dma 1 port dma-to
                                         dma 2 port dma-stride   dma 3 port dma-count
4 controller-class device controller     controller 0 port mask-port

: type-char ( char -- )  receiver to self  append-char ;
: type-text ( c-addr u -- )  over + swap ?do  i c@ type-char  loop ;
: printed ( -- c-addr u )  transmitter to self  line-text ;

\ Registers and flags -------------------------------------------------------------------------------------------------

\ Registers 0 to 7 are general, with the frame pointer in 6 and the stack pointer in 7. Number 8 holds an immediate.
9 array registers   6 registers constant frame-pointer   7 registers constant stack-pointer
variable pc   variable ir   variable halted
variable zero   variable minus   variable carry   variable overflow   variable interruptible

\ An instruction is one word, and some addressing modes take a second.
10 6 bit-field opcode-field   7 3 bit-field ra-field   3 4 bit-field mode-field   0 3 bit-field rb-field

: next-word ( -- w )  pc @ code@  pc increment ;
: adjust ( n addr -- )  tuck @ + u16 swap ! ;
: push-word ( w -- )  -1 stack-pointer adjust  stack-pointer @ bus! ;
: pop-word ( -- w )  stack-pointer @ bus@  1 stack-pointer adjust ;

\ Using a register in the instruction after the one that loaded it costs a cycle.
variable loading   variable just-loaded
: interlock ( addr -- addr )  dup just-loaded @ = if  +interlock  1 stall  then ;
: advance-pipeline ( -- )  loading @ just-loaded !  0 loading ! ;
: ra ( -- addr )  ir @ ra-field registers ;
: rb ( -- addr )  ir @ rb-field registers interlock ;
: ra@ ( -- w )  ra interlock @ ;
: ra! ( w -- )  ra ! ;

: set-nz ( w -- w )  dup 0= zero !  dup negative? minus ! ;
: logical ( w -- w )  false overflow !  set-nz ;
: carry-bit ( -- 0|1 )  carry @ flag>bit ;
: pack-flag ( w addr -- w' )  @ flag>bit swap 2* or ;
: unpack-flag ( w addr -- w' )  over odd? swap !  2/ ;
: status@ ( -- w )  0 interruptible pack-flag  overflow pack-flag  carry pack-flag  minus pack-flag  zero pack-flag ;
: status! ( w -- )
   zero unpack-flag  minus unpack-flag  carry unpack-flag  overflow unpack-flag  interruptible unpack-flag  drop ;

\ Conditions come in pairs: the odd one is the opposite of the even one.
: equal? ( -- flag )  zero @ ;
: minus? ( -- flag )  minus @ ;
: lower? ( -- flag )  carry @ ;
: overflow? ( -- flag )  overflow @ ;
: not-higher? ( -- flag )  lower? equal? or ;
: less? ( -- flag )  minus? overflow? xor ;
: not-greater? ( -- flag )  less? equal? or ;
xt-table test-flags   ' equal? , ' minus? , ' lower? , ' overflow? , ' not-higher? , ' less? , ' not-greater? ,
: condition-met? ( -- flag )  ir @ mode-field  dup 2/ test-flags  swap odd? xor ;

\ Addressing modes ----------------------------------------------------------------------------------------------------
\ A mode gives a location: an address on the bus, or the inverted number of a register.

: immediate-location ( w -- location )  8 registers !  8 invert ;
: register-mode ( -- location )  rb drop  ir @ rb-field invert ;
: quick-mode ( -- location )  ir @ rb-field immediate-location ;
: immediate-mode ( -- location )  next-word immediate-location ;
: absolute-mode ( -- location )  next-word ;
: indirect-mode ( -- location )  rb @ ;
: increment-mode ( -- location )  rb dup @  1 rot adjust ;
: decrement-mode ( -- location )  rb -1 over adjust @ ;
: indexed-mode ( -- location )  next-word rb @ + u16 ;
: table-mode ( -- location )  indexed-mode bus@ ;
xt-table mode>location
   ' register-mode ,  ' quick-mode ,  ' immediate-mode ,  ' absolute-mode ,  ' indirect-mode ,
   ' increment-mode ,  ' decrement-mode ,  ' indexed-mode ,  ' table-mode ,

: location ( -- location )  ir @ mode-field mode>location ;
: load-operand ( address -- w )  ra loading !  bus@ ;
: location@ ( location -- w )  dup 0< if  invert registers @  else  load-operand  then ;
: location! ( w location -- )  dup 0< if  invert registers !  else  bus!  then ;
: operand@ ( -- w )  location location@ ;
: operand! ( w -- )  location location! ;

\ Traps and interrupts ------------------------------------------------------------------------------------------------

8 enumerate illegal-vector  enumerate divide-vector  enumerate bounds-vector  enumerate service-vector
constant #vectors

: take-vector ( n -- )  status@ push-word  pc @ push-word  false interruptible !  data@ pc !  5 stall ;
: trap ( vector -- )  +trap  take-vector ;
: interrupt? ( -- flag )  active-lines 0<> interruptible @ and ;
: interrupt ( -- )  +interrupt  acknowledge take-vector ;

\ Arithmetic and logic ------------------------------------------------------------------------------------------------

: sum-overflows? ( a b sum -- flag )  tuck xor >r xor r> and negative? ;
: add-with ( a b carry -- w )
   >r 2dup + r> +  dup $FFFF > carry !  u16 dup >r  sum-overflows? overflow !  r> set-nz ;
: subtract-with ( a b borrow -- w )  >r complement r> 1 xor add-with  carry @ 0= carry ! ;
: alu-add ( a b -- w )  0 add-with ;
: alu-adc ( a b -- w )  carry-bit add-with ;
: alu-sub ( a b -- w )  0 subtract-with ;
: alu-sbc ( a b -- w )  carry-bit subtract-with ;
: alu-and ( a b -- w )  and logical ;
: alu-or ( a b -- w )  or logical ;
: alu-xor ( a b -- w )  xor logical ;
: alu-bic ( a b -- w )  complement alu-and ;
: alu-min ( a b -- w )  signed swap signed min u16 logical ;
: alu-max ( a b -- w )  signed swap signed max u16 logical ;
: alu-mul ( a b -- w )  * u16 logical ;
: alu-mulh ( a b -- w )  * 16 rshift logical ;
: divide ( a b -- remainder quotient )  ?dup if  /mod  else  dup  divide-vector trap  then ;
: alu-div ( a b -- w )  divide nip logical ;
: alu-mod ( a b -- w )  divide drop logical ;
: shift-count ( w -- n )  15 and ;
: alu-shl ( a b -- w )  shift-count lshift  dup $10000 and 0<> carry !  u16 logical ;
: alu-shr ( a b -- w )  swap 2* swap shift-count rshift  dup odd? carry !  2/ logical ;
: alu-rol ( a b -- w )  shift-count lshift  dup 16 rshift or u16 logical ;

: alu-inc ( a -- w )  1+ u16 set-nz ;
: alu-dec ( a -- w )  1- u16 set-nz ;
: alu-neg ( a -- w )  0 swap alu-sub ;
: alu-not ( a -- w )  complement logical ;
: alu-abs ( a -- w )  signed abs logical ;
: alu-asr ( a -- w )  dup odd? carry !  signed 2/ u16 logical ;
: alu-swab ( a -- w )  dup low-byte 8 lshift  swap high-byte or logical ;
: alu-sext ( a -- w )  low-byte $80 xor $80 - u16 logical ;
: alu-ones ( a -- w )  0 swap begin  dup while  dup 1- and  swap 1+ swap  repeat drop logical ;
: alu-clz ( a -- w )  16 swap begin  dup while  2/  swap 1- swap  repeat drop logical ;

\ Moves and control ---------------------------------------------------------------------------------------------------

: go-to ( address -- )  dup predict-target  pc ! ;
: do-load ( -- )  operand@ logical ra! ;
: do-store ( -- )  ra@ operand! ;
: do-lea ( -- )  location u16 ra! ;
: do-exchange ( -- )  location dup location@  ra@ rot location!  ra! ;
: do-clear ( -- )  0 operand! ;
: do-test ( -- )  operand@ logical drop ;
: do-push ( -- )  operand@ push-word ;
: do-pop ( -- )  pop-word operand! ;
: do-set ( -- )  condition-met? flag>bit ra! ;
: do-branch ( -- )  next-word  condition-met? dup predict-branch  if  pc !  else  drop  then ;
: do-count-down ( -- )  next-word  -1 ra adjust  ra@ 0<> dup predict-branch  if  pc !  else  drop  then ;
: do-jump ( -- )  location u16 go-to ;
: do-call ( -- )  location u16  pc @ dup note-call push-word  go-to ;
: do-return ( -- )  pop-word dup predict-return pc ! ;
: do-enter ( -- )  frame-pointer @ push-word  stack-pointer @ frame-pointer !  operand@ negate stack-pointer adjust ;
: do-leave ( -- )  frame-pointer @ stack-pointer !  pop-word frame-pointer ! ;
: selected? ( mask n -- flag )  rshift odd? ;
: do-save ( -- )  operand@  8 0 do  dup i selected? if  i registers @ push-word  then  loop drop ;
: do-restore ( -- )  operand@  0 7 do  dup i selected? if  pop-word i registers !  then  -1 +loop drop ;
: do-check ( -- )  ra@ operand@ < 0= if  bounds-vector trap  then ;
: do-service ( -- )  service-vector trap ;
: do-resume ( -- )  pop-word pc !  pop-word status! ;
: do-enable ( -- )  true interruptible ! ;
: do-disable ( -- )  false interruptible ! ;
: do-wait ( -- )  +sleep  active-lines 0= if  next-due @ clock @ max clock !  then ;
: do-halt ( -- )  true halted ! ;
: do-illegal ( -- )  illegal-vector trap ;

\ The processor -------------------------------------------------------------------------------------------------------
\ An opcode has an operation, a cost in cycles, and a data path, which connects the operation to its operands.

: combining ( xt -- )  >r ra@ operand@ r> execute ra! ;
: comparing ( xt -- )  >r ra@ operand@ r> execute drop ;
: modifying ( xt -- )  location dup >r location@  swap execute  r> location! ;
: direct ( xt -- )  execute ;

64 array operations   0 operations 64 ' do-illegal fill-cells
64 array data-paths   0 data-paths 64 ' direct fill-cells
64 array costs        0 costs 64 1 fill-cells

defer observe ( -- )  \ sees each instruction before it is executed
: fetch-instruction ( -- )  pc @ this-pc !  next-word ir !  +instruction ;
: execute-opcode ( opcode -- )  dup costs @ stall  dup operations @ swap data-paths @ execute ;
: step-cpu ( -- )  advance-pipeline  fetch-instruction  observe  ir @ opcode-field execute-opcode ;
: attend ( -- )  run-events  interrupt? if  interrupt  then ;
: watchdog ( -- )  clock @ 2000000 > if  runaway-guest throw  then ;
: simulate ( -- )  begin  attend step-cpu watchdog  halted @ until ;

: reset-cpu ( -- )  0 registers 9 0 fill-cells  0 status!  false halted !  0 loading ! ;
: reset-machine ( -- )  0 clock !  clear-tallies  clear-events  reset-prediction  power-components  reset-cpu ;

\ The profiler counts the uses of each opcode.
64 array opcode-uses
: count-opcode ( -- )  ir @ opcode-field opcode-uses increment ;
: start-profile ( -- )  0 opcode-uses 64 0 fill-cells  ['] count-opcode is observe ;
: mix-profile ( -- )  64 0 do  i opcode-uses @ mix  loop ;

\ The assembler -------------------------------------------------------------------------------------------------------
\ It is postfix, source first: `5 # r0 add,` and `r0 r1 []+ st,`. An operand is two cells: the instruction's second
\ word, and its mode and rb fields.

wordlist constant guest-words
get-current constant host-words
: +guest ( -- )  get-order guest-words swap 1+ set-order ;

variable rom-pointer   #vectors rom-pointer !
variable #opcodes      1 #opcodes !   \ opcode 0 stays illegal, to stop a jump into empty memory

+guest definitions

: there ( -- address )  rom-pointer @ ;
: word, ( w -- )  there ram-start = if  assembly-error throw  then  u16 there storage !  rom-pointer increment ;

: general ( n "name" -- n+1 )  create dup , 1+  does> ( -- operand )  @ 0 swap ;
0 general r0  general r1  general r2  general r3  general r4  general r5  general fp  general sp  drop
: register# ( operand -- n )  nip dup 7 > if  assembly-error throw  then ;
: in-mode ( rb mode -- fields )  3 lshift or ;
: plain-mode ( mode "name" -- )  create ,  does> ( register -- operand )  @ >r register# 0 swap r> in-mode ;
: offset-mode ( mode "name" -- )  create ,  does> ( w register -- operand )  @ >r register# r> in-mode ;
4 plain-mode []   5 plain-mode []+   6 plain-mode -[]   7 offset-mode [+]   8 offset-mode [[+]]
: # ( w -- operand )  dup 8 u< if  0 swap 1  else  0 2  then  in-mode ;
: @# ( address -- operand )  0 3 in-mode ;
: two-words? ( fields -- flag )  mode-field  dup 2 4 within  swap 6 > or ;
: encode ( operand ra opcode -- )
   10 lshift swap 7 lshift or  over or word,  two-words? if  word,  else  drop  then ;

: new-opcode ( xt cost data-path "name" -- )
   create  #opcodes @ dup >r ,  r@ data-paths !  r@ costs !  r> operations !  #opcodes increment ;
: to-register ( xt cost data-path "name" -- )  new-opcode  does> ( operand register -- )  @ >r register# r> encode ;
: from-register ( xt cost data-path "name" -- )
   new-opcode  does> ( register operand -- )  @ >r 2swap register# r> encode ;
: one-operand ( xt cost data-path "name" -- )  new-opcode  does> ( operand -- )  @ 0 swap encode ;
: no-operand ( xt cost data-path "name" -- )  new-opcode  does> ( -- )  @ >r 0 0 0 r> encode ;
: conditional ( xt cost data-path "name" -- )
   new-opcode  does> ( condition register -- )  @ 10 lshift >r  register# 7 lshift  swap 3 lshift or  r> or word, ;

: binary ( xt cost "name" -- )  ['] combining to-register ;
: comparison ( xt cost "name" -- )  ['] comparing to-register ;
: unary ( xt cost "name" -- )  ['] modifying one-operand ;
: loader ( xt cost "name" -- )  ['] direct to-register ;
: storer ( xt cost "name" -- )  ['] direct from-register ;
: single ( xt cost "name" -- )  ['] direct one-operand ;
: inherent ( xt cost "name" -- )  ['] direct no-operand ;
: flagged ( xt cost "name" -- )  ['] direct conditional ;

' alu-add 1 binary add,       ' alu-adc 1 binary adc,       ' alu-sub 1 binary sub,       ' alu-sbc 1 binary sbc,
' alu-and 1 binary and,       ' alu-or 1 binary or,         ' alu-xor 1 binary xor,       ' alu-bic 1 binary bic,
' alu-min 1 binary min,       ' alu-max 1 binary max,       ' alu-mul 4 binary mul,       ' alu-mulh 4 binary mulh,
' alu-div 12 binary div,      ' alu-mod 12 binary mod,      ' alu-shl 1 binary shl,       ' alu-shr 1 binary shr,
' alu-rol 1 binary rol,       ' alu-sub 1 comparison cmp,   ' alu-and 1 comparison bit,   ' alu-inc 1 unary inc,
' alu-dec 1 unary dec,        ' alu-neg 1 unary neg,        ' alu-not 1 unary not,        ' alu-abs 1 unary abs,
' alu-asr 1 unary asr,        ' alu-swab 1 unary swab,      ' alu-sext 1 unary sext,      ' alu-ones 2 unary ones,
' alu-clz 2 unary clz,        ' do-load 1 loader ld,        ' do-lea 1 loader lea,        ' do-exchange 2 loader xchg,
' do-check 1 loader chk,      ' do-store 1 storer st,       ' do-clear 1 single clr,      ' do-test 1 single tst,
' do-push 1 single push,      ' do-pop 1 single pop,        ' do-jump 1 single jmp,       ' do-call 2 single call,
' do-enter 2 single enter,    ' do-save 3 single save,      ' do-restore 3 single rest,   ' do-return 2 inherent ret,
' do-leave 2 inherent leave,  ' do-service 1 inherent sys,  ' do-resume 3 inherent rti,   ' do-enable 1 inherent ei,
' do-disable 1 inherent di,   ' do-wait 1 inherent wait,    ' do-halt 1 inherent halt,    ' do-set 1 flagged set,
' do-branch 1 flagged (br),   ' do-count-down 1 flagged (dbnz),

0 enumerate eq  enumerate ne  enumerate mi  enumerate pl  enumerate lo  enumerate hs  enumerate vs  enumerate vc
  enumerate ls  enumerate hi  enumerate lt  enumerate ge  enumerate le  enumerate gt  drop

\ Structured control. An orig is the address of a word to patch, and a dest is an address to go to.
: until, ( dest condition -- )  1 xor r0 (br), word, ;
: again, ( dest -- )  @# jmp, ;
: next, ( dest register -- )  0 rot rot (dbnz), word, ;
: begin, ( -- dest )  there ;
: if, ( condition -- orig )  0 swap until,  there 1- ;
: then, ( orig -- )  there swap storage ! ;
: else, ( orig -- orig' )  0 again,  there 1- swap then, ;
: while, ( dest condition -- orig dest )  if, swap ;
: repeat, ( orig dest -- )  again, then, ;

: routine ( "name" -- )  create there ,  does> ( -- operand )  @ @# ;
: handles ( vector -- )  there swap storage ! ;
: entry, ( operand -- )  drop word, ;

host-words set-current
: program ( "name" -- )  there constant  guest-words set-current ;
: end-program ( -- )  ret,  host-words set-current ;

\ The guest's kernel --------------------------------------------------------------------------------------------------

: guest-data ( address size "name" -- address' )  over constant + ;
ram-start
1 guest-data ticks       1 guest-data faults     1 guest-data out-head   1 guest-data out-tail
1 guest-data mail-flag   1 guest-data mailbox    dup ram-start - constant /kernel-data
64 guest-data out-ring   64 guest-data samples   64 guest-data results   512 guest-data workspace
drop

\ A program is called with its argument in r0 and returns its result there. The host gives start-up its address in r1.
there constant start-up   guest-words set-current
   ram-end # sp ld,  ram-start # r2 ld,  /kernel-data # r3 ld,  begin,  r2 []+ clr,  r3 next,
   700 # r2 ld,  r2 timer-port @# st,  %1111 # r2 ld,  r2 mask-port @# st,  ei,
   r1 [] call,
   begin,  di,  transmit-port @# r1 ld,  out-head @# r1 add,  out-tail @# r1 sub,  ei,  ne while,  wait,  repeat,
   halt,

routine feed-transmitter  \ sends the next character in the ring, if it can; interrupts must be off
   %11 # save,  transmit-port @# tst,  eq if,
      out-tail @# r1 ld,  out-head @# r1 cmp,  ne if,
         63 # r1 and,  out-ring r1 [+] r0 ld,  r0 transmit-port @# st,  out-tail @# inc,
      then,
   then,  %11 # rest,  ret,

0 handles  ticks @# inc,  rti,
1 handles  receive-port @# push,  mailbox @# pop,  mail-flag @# inc,  rti,
2 handles  feed-transmitter call,  rti,
3 handles  rti,
illegal-vector handles  divide-vector handles  bounds-vector handles  faults @# inc,  rti,
service-vector handles  \ prints the character in r0; the ring holds more than any program prints
   r1 push,  out-head @# r1 ld,  63 # r1 and,  r0 out-ring r1 [+] st,  out-head @# inc,  r1 pop,
   feed-transmitter call,  rti,

routine get-char  \ to r0, setting the flags
   mail-flag @# clr,  receive-port @# clr,  begin,  wait,  mail-flag @# tst,  ne until,  mailbox @# r0 ld,  ret,

routine print-number  \ r0, in decimal
   r0 push,  10 # r0 div,  ne if,  print-number call,  then,
   sp [] r0 ld,  10 # r0 mod,  char 0 # r0 add,  sys,  r0 pop,  ret,

host-words set-current

\ The guest's programs ------------------------------------------------------------------------------------------------

program median  \ sorts the first r0 samples, by insertion
   1 # r1 ld,  begin,  r0 r1 cmp,  lo while,
      samples r1 [+] r2 lea,  r2 [] r3 ld,
      begin,  samples # r2 cmp,  hi while,  -1 r2 [+] r4 ld,  r3 r4 cmp,  hi while,  r4 r2 [] st,  r2 dec,
      repeat, then,
      r3 r2 [] st,  r1 inc,
   repeat,
   r0 asr,  samples r0 [+] r0 ld,
end-program

program primes  \ counts those below r0
   workspace r0 [+] r1 lea,  r0 r2 ld,  begin,  r1 -[] clr,  r2 next,
   r3 clr,  2 # r1 ld,  begin,
      workspace r1 [+] tst,  eq if,
         r3 inc,  r1 r2 ld,  r1 r2 mul,  begin,  r0 r2 cmp,  lt while,  r1 workspace r2 [+] st,  r1 r2 add,  repeat,
      then,
      r1 inc,  r0 r1 cmp,
   ge until,
   r3 r0 ld,  print-number call,
end-program

program crc  \ CRC-16, with the CCITT polynomial, of the low bytes of r0 samples
   r0 r3 ld,  r0 clr,  r0 not,  samples # r1 ld,  begin,
      r1 []+ r2 ld,  $FF00 # r2 bic,  r2 swab,  r2 r0 xor,
      8 # r4 ld,  begin,  1 # r0 shl,  lo if,  $1021 # r0 xor,  then,  r4 next,
   r3 next,
end-program

program fibonacci  \ by recursion, with stack frames
   routine (fibonacci)
   2 # r0 cmp,  ge if,
      1 # enter,  r0 -1 fp [+] st,  r0 dec,  (fibonacci) call,
      -1 fp [+] r0 xchg,  2 # r0 sub,  (fibonacci) call,  -1 fp [+] r0 add,  leave,
   then,
end-program

program divisors  \ sums the greatest common divisors of r0 pairs of samples
   r0 r5 ld,  r0 clr,  samples # r4 ld,  begin,
      r4 []+ r1 ld,  r4 []+ r2 ld,  ne if,  begin,  r2 r1 mod,  r2 r1 xchg,  eq until,  then,  r1 r0 add,
   r5 next,
end-program

program factorial  \ leaves 32 bits of r0! - 1 in results, low word first
   1 # r1 ld,  r2 clr,  begin,  r1 r3 ld,  r0 r3 mulh,  r0 r1 mul,  r0 r2 mul,  r3 r2 add,  r0 next,
   1 # r1 sub,  0 # r2 sbc,  r1 results @# st,  r2 results 1+ @# st,  r1 r0 ld,
end-program

program roots  \ sums the square roots of r0 samples
   r0 r5 ld,  r0 clr,  begin,
      samples 1- r5 [+] r1 ld,  r2 clr,  $4000 # r3 ld,  begin,
         r2 r4 ld,  r3 r4 or,  1 # r2 shr,  r4 r1 cmp,  hs if,  r4 r1 sub,  r3 r2 or,  then,  2 # r3 shr,
      eq until,
      r2 r0 add,
   r5 next,
end-program

program collatz  \ counts the steps from r0 to 1, and gives up if a number outgrows a signed word
   r0 r1 ld,  r0 clr,  begin,  1 # r1 cmp,  gt while,
      1 # r1 bit,  eq if,  r1 asr,  else,
         r1 r2 ld,  r2 r1 add,  vc if,  r2 r1 add,  then,  vs if,  ret,  then,  r1 inc,
      then,
      r0 inc,
   repeat,
end-program

program queens  \ counts the solutions on a board of side r0
   1 # r5 ld,  r0 r5 shl,  r5 dec,  r0 clr,  r1 clr,  r2 clr,  r3 clr,
   routine place-queens  \ r1, r2 and r3 are the attacked columns and diagonals, and r5 is a full row
   r5 r1 cmp,  eq if,  r0 inc,  ret,  then,
   r5 r4 ld,  r1 r4 bic,  r2 r4 bic,  r3 r4 bic,  begin,  ne while,
      r4 fp ld,  fp neg,  r4 fp and,  fp r4 xor,  %11110 # save,
      fp r1 or,  fp r2 or,  1 # r2 shl,  fp r3 or,  1 # r3 shr,  place-queens call,
      %11110 # rest,  r4 tst,
   repeat,
end-program

program survey  \ gathers statistics of r0 samples in results
   results # fp ld,  7 # r2 ld,  fp r1 ld,  begin,  r1 []+ clr,  r2 next,
   r0 r5 ld,  begin,
      samples 1- r5 [+] r1 ld,  mi r2 set,  2 fp [+] r2 add,  r2 2 fp [+] st,           \ negative samples
      r1 r2 ld,  fp [] r2 min,  r2 fp [] st,                                            \ the least, or 0
      r1 r2 ld,  1 fp [+] r2 max,  r2 1 fp [+] st,                                      \ the greatest, or 0
      r1 r2 ld,  r2 ones,  3 fp [+] r2 add,  r2 3 fp [+] st,                            \ bits set
      r1 r2 ld,  r2 abs,  r2 clz,  2 # r2 chk,  4 fp [+] r2 add,  r2 4 fp [+] st,       \ leading zeros
      5 fp [+] r2 ld,  5 # r2 rol,  r1 r2 add,  0 # r2 adc,  r2 5 fp [+] st,            \ a hash
      r1 sext,  6 fp [+] r1 add,  r1 6 fp [+] st,                                       \ the signed low bytes
   r5 next,
   faults @# r0 ld,   \ the samples under $4000 in magnitude, each of which failed the check
end-program

program square-matrix  \ of side r0, from samples to results; returns the last element
   r0 dma-stride @# st,  r1 clr,  begin,
      samples r1 [+] r2 lea,  r2 dma-from @# st,  workspace # r2 ld,  r2 dma-to @# st,  r0 dma-count @# st,
      begin,  wait,  dma-count @# tst,  eq until,
      samples # r2 ld,  results r1 [+] fp lea,  r1 push,  r0 r1 ld,  begin,
         fp [] clr,  workspace # r3 ld,  r0 r4 ld,
         begin,  r2 []+ r5 ld,  r3 []+ r5 mul,  fp [] r5 add,  r5 fp [] st,  r4 next,
         r0 fp add,
      r1 next,
      r1 pop,  r1 inc,  r0 r1 cmp,
   eq until,
   r5 r0 ld,
end-program

program shout  \ echoes the line in capitals, and counts the letters that it changed
   r5 clr,  begin,  get-char call,  ne while,
      char a negate r0 [+] r1 lea,  26 # r1 cmp,  lo if,  $20 # r0 bic,  r5 inc,  then,  sys,
   repeat,
   r5 r0 ld,
end-program

\ The calculator's operators combine r1 into r2. Its table starts at the character *.
guest-words set-current
routine times   r1 r2 mul,  ret,        routine plus     r1 r2 add,  ret,
routine less    r1 r2 sub,  ret,        routine divided  r1 r2 div,  ret,
routine larger  r1 r2 max,  ret,        routine smaller  r1 r2 min,  ret,
there constant operators  times entry,  plus entry,  larger entry,  less entry,  smaller entry,  divided entry,
host-words set-current

program calculator  \ reads digits and operators in postfix, and prints the answer
   begin,  get-char call,  ne while,
      char 0 # r0 sub,  pl if,  r0 push,  else,
         r1 pop,  r2 pop,  operators char 0 + char * - r0 [[+]] call,  r2 push,
      then,
   repeat,
   r0 pop,  print-number call,
end-program

previous

\ Running the guests --------------------------------------------------------------------------------------------------

: sample! ( w i -- )  samples + storage ! ;
: result@ ( i -- w )  results + storage @ ;
: run-guest ( argument program -- result )  1 registers !  0 registers !  start-up pc !  simulate  0 registers @ ;

: random-samples ( n -- n )  dup 0 do  random-word i sample!  loop ;
: random-pairs ( n -- n )  dup 2* random-samples drop ;
: random-matrix ( side -- side )  dup dup * random-samples drop ;
: type-lower ( -- )  6 random if  [char] a [char] z between  else  bl  then  type-char ;
: type-sentence ( n -- 0 )  0 do  type-lower  loop  0 ;
: type-digit ( -- )  [char] 0 [char] 9 between type-char ;
: type-operator ( -- )  [char] * [char] / between type-char ;
: type-formula ( n -- 0 )  type-digit  0 do  type-digit type-operator  loop  0 ;
: no-input ( n -- n ) ;

\ A job runs a program on input of a random size. The xt prepares the input: ( size -- argument ).
: mix-output ( -- )  printed over + swap ?do  i c@ mix  loop ;
: mix-results ( -- )  16 0 do  i result@ mix  loop ;
: clear-results ( -- )  results storage 64 0 fill-cells ;
: mix-outcome ( result -- )  mix  clock @ mix  mix-output  mix-results  mix-tallies ;
: job-argument ( job -- argument )  dup cell+ cell+ 2@ between  swap cell+ @ execute ;
: run-job ( job -- )  reset-machine clear-results  dup job-argument swap @ run-guest mix-outcome ;
: job, ( smallest largest xt program -- )  , , , , ;
4 cells constant /job

create jobs
   12 16 ' random-samples median job,      50 70 ' no-input primes job,
    8 12 ' random-samples crc job,          7  8 ' no-input fibonacci job,
    5  8 ' random-pairs divisors job,       8 16 ' no-input factorial job,
    4  6 ' random-samples roots job,        9 26 ' no-input collatz job,
    4  4 ' no-input queens job,             9 13 ' random-samples survey job,
    3  4 ' random-matrix square-matrix job,  8 12 ' type-sentence shout job,
    5  8 ' type-formula calculator job,
here constant jobs-end

: run-round ( -- )  start-profile  jobs-end jobs do  i run-job  /job +loop  mix-profile ;
: rounds ( n -- checksum )  2718 seed !  0 checksum !  0 ?do  run-round  loop  checksum @ 1+ ;
: main ( -- checksum )  6 rounds ;

\ Known answers -------------------------------------------------------------------------------------------------------

: should-be ( actual expected -- )  <> if  wrong-answer throw  then ;
: should-print ( c-addr u -- )  printed compare 0 should-be ;
: afresh ( argument program -- result )  reset-machine run-guest ;
: on-line ( c-addr u program -- result )  >r reset-machine type-text  0 r> run-guest ;
: given ( w1 .. wn n -- n )  dup >r  0 swap 1- do  i sample!  -1 +loop  r> ;
: given-text ( c-addr u -- u )  tuck 0 do  count i sample!  loop drop ;

: test-arithmetic ( -- )
   100 primes afresh 25 should-be  s" 25" should-print
   15 fibonacci afresh 610 should-be
   27 collatz afresh 111 should-be
   6 queens afresh 4 should-be   7 queens afresh 40 should-be
   12 factorial afresh $FBFF should-be  1 result@ $1C8C should-be
   1071 462 17 0 65535 255 6 given 2/ divisors afresh  21 17 + 255 + should-be
   0 15 16 65535 4 given roots afresh  3 4 + 255 + should-be ;
: test-arrays ( -- )
   s" 123456789" given-text crc afresh $29B1 should-be
   9 50000 3 7 3 1000 8 7 given median afresh 8 should-be
   40 random-samples median afresh drop  40 1 do  samples i + storage 1 cells - 2@ < false should-be  loop
   1 2 3 4 5 6 7 8 9 9 given drop  3 square-matrix afresh 150 should-be  1 result@ 36 should-be  3 result@ 66 should-be
   $7000 $FFFE 3 3 given survey afresh 2 should-be
   0 result@ $FFFE should-be  1 result@ $7000 should-be  2 result@ 1 should-be  3 result@ 20 should-be
   4 result@ 29 should-be  5 result@ $7BE0 should-be  6 result@ 1 should-be ;
: test-devices ( -- )
   s" Hello, world" shout on-line 9 should-be  s" HELLO, WORLD" should-print
   s" 12+9*8*6-7/4,9*" calculator on-line 270 should-be  s" 270" should-print
   s" 70/" calculator on-line drop  faults storage @ 1 should-be
   12 fibonacci afresh drop  ticks storage @ 0> true should-be
   ticks storage @ ['] +interrupt tally-of should-be
   0 ram-end ['] afresh catch bus-error should-be 2drop ;
: test-models ( -- )
   reset-machine  0 dram read-access  1 dram read-access  clock @ 21 should-be
   reset-machine  0 shared-cache write-access  128 shared-cache read-access  3 shared-cache read-access
   ['] +miss tally-of 2 should-be
   256 shared-cache read-access  ['] +write-back tally-of 0 should-be
   384 shared-cache read-access  ['] +write-back tally-of 1 should-be
   reset-machine  50 0 do  i odd? predict-branch  loop
   clear-tallies  50 0 do  i odd? predict-branch  loop  ['] +mispredict tally-of 0 should-be
   20 0 do  i 7 * 20 mod add-event  loop  20 0 do  take-event i should-be  loop ;
: self-test ( -- )  start-profile  test-arithmetic test-arrays test-devices test-models ;
