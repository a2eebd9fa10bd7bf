\ The host's built-in routines. A host may have none, so a word that uses one
\ either has a definition in Forth too, or asks ROUTINES? first.

\ The bootstrap's OS knows the routines by name.
: routine# ( "name" -- n )  parse-name os ;

\ Call a routine, whether or not the host has it.
: routine ( "name" -- )  routine# routine, ; directive

\ The definitions that start with OR-ROUTINE. Each starts with four cells: one
\ that either calls or jumps, the routine's number, an EXIT, and a link.
variable stand-ins

$FF 8 lshift #lib or 8 lshift #literal or  constant calling-cell
16 0 jump-cell                             constant skipping-cell

\ Where the host has the routine, it is the whole word. Elsewhere, what follows is.
: or-routine ( "name" -- )
   label  skipping-cell ,  routine# ,  #exit ,  stand-ins @ ,  stand-ins ! ; directive

false value routines?

: probe ( -- )  routine present ;

: use-routines ( flag -- )
   dup to routines?  if calling-cell else skipping-cell then
   stand-ins @ begin ?dup while  2dup !  12 + @  repeat drop ;

: find-routines ( -- )  ['] probe catch 0= use-routines ;
