\ Packing instructions into cells.
\ A cell that just runs out costs a NEXT. An immediate form fetches as part of
\ its own cycle, so it is never slower than the long form.

variable 'cell   \ the instruction cell being filled
variable slot    \ its next free byte; 4 if it is closed

: close-cell ( -- )  4 slot ! ;
: open-cell  ( -- )  slot @ 4 = if  here 'cell !  0 ,  0 slot !  then ;
: 'slot      ( -- addr )  'cell @ slot @ + ;

: opcode, ( op -- )  open-cell  'slot c!  1 slot +! ;

\ Can n be the operand of an immediate form in this slot?
: fits? ( n slot -- flag )  $1000000 swap 8 * rshift  tuck 1rshift +  u> ;

: operand! ( n opcode-addr -- )  tuck 3 and 1+ 8 * lshift  swap -4 and +! ;

\ Both take the opcode of the long form.
: long,      ( x op -- )  opcode, , ;
: immediate, ( n op -- )  1+ opcode,  'slot 1- operand!  close-cell ;

: distance ( target ep -- cells )  - 2/ 2/ ;

: pack-jump ( target op -- )
   open-cell  over here distance
   dup slot @ fits? if swap immediate, drop exit then
   drop tuck long,
   dup #branch = swap #call = or if close-cell then ;

: pack-plain ( op -- )
   dup opcode,
   dup #exit =  over #execute = or  swap #@execute = or if close-cell then ;

\ The numbers that have an opcode, in the order of their opcodes.
create short-literals  0 , 1 , -1 , 4 , -4 ,

: short-literal ( n -- op | 0 )
   dup 4 + 9 u< if
      5 0 ?do  dup i cells short-literals + @ = if drop i #zero + unloop exit then  loop
   then drop 0 ;

\ A number with an opcode of its own still takes the immediate form if that may
\ save a NEXT: when the u instructions after it, and a jump, would crowd the cell.
: pack-literal ( n u -- )
   open-cell  slot @ + 1 >                          ( n crowded? )
   over slot @ fits?  tuck and if drop #literal immediate, exit then
   over short-literal ?dup if nip nip opcode, exit then
   if #literal immediate, else #literal long, then ;

\ An orig names a forward jump: the address of an immediate form's opcode, or
\ minus the address of a long form's operand.
: pack-forward ( op -- orig )
   open-cell
   slot @ 3 <  'cell @ cell+ here =  and if  'slot  0 rot immediate,  exit  then
   0 over long,  #branch = if close-cell then  cell here - ;

: jump-cell ( target addr -- x )  cell+ distance 8 lshift  #branch 1+ or ;

\ The target is too far for an immediate form: move its cell here, in long
\ form, and leave a jump in its place.
: detour ( orig -- )
   here 16 + here jump-cell ,
   dup c@ 1- over c!  -4 and
   dup @  here 2 pick jump-cell 2 pick !  ,  here 8 + ,
   cell+ here jump-cell , ;

\ Make orig jump to HERE.
: resolve ( orig -- )
   dup 0< if here swap negate ! exit then
   here over -4 and cell+ distance
   2dup swap 3 and fits? if swap operand! else drop detour then ;
