\ What an exception means and where it happened.

1024 constant /name   \ room for a file's name and a NUL

\ The record of the last exception. Each text is as for 2@.
2variable error-file
2variable error-word
2variable error-cause
variable error-line
0 value error-texts   \ /NAME bytes each for the three texts

: keep ( addr1 u addr2 -- addr2 u' )  swap /name umin  2dup 2>r move 2r> ;

\ The innermost source that an exception leaves is where it happened.
: locate ( -- )
   located @ if exit then  located on
   'file-name 2@ error-texts keep error-file 2!
   'word 2@ error-texts /name + keep error-word 2!
   line# @ error-line ! ;

2variable abort-text

: abort    ( i*x -- )  -1 throw ;
: (abort") ( addr u -- )  abort-text 2!  -2 throw ;
: abort"   ( "text" -- )
   postpone if  parse" postpone sliteral postpone (abort")  postpone then ; directive

\ A cause is a link, a code and a counted string.
variable causes
: cause ( n "text" -- )  align here  causes @ ,  causes !  ,  0 parse dup c, bytes, ;

  -1 cause aborted
  -3 cause stack overflow
  -4 cause stack underflow
  -5 cause return stack overflow
  -8 cause dictionary overflow
  -9 cause invalid memory address
 -10 cause division by zero
 -11 cause result out of range
 -13 cause undefined word
 -14 cause interpreting a compile-only word
 -15 cause cannot FORGET a word of the system
 -16 cause a name is missing
 -17 cause pictured numeric output is longer than 256 characters
 -18 cause string too long
 -19 cause name is longer than 255 bytes
 -22 cause unbalanced control structure
 -23 cause unaligned address
 -24 cause invalid numeric argument
 -31 cause DOES> needs a word made by CREATE
 -32 cause wrong kind of word for TO or IS
 -37 cause cannot read the file
 -38 cause cannot open the file
 -49 cause the search order holds at most 16 word lists
 -50 cause the search order is empty
 -52 cause more than 256 open loops and LEAVEs
 -59 cause ALLOCATE: not enough memory
 -60 cause FREE: not an allocated block
 -61 cause RESIZE: not enough memory, or not an allocated block
 -62 cause cannot close the file
 -63 cause cannot create the file
 -64 cause cannot delete the file
 -65 cause the file has no position
 -66 cause the file has no size
 -67 cause the file does not exist or cannot be read
 -68 cause cannot flush the file
 -69 cause cannot open the file
 -70 cause cannot read the file
 -71 cause cannot read a line of the file
 -72 cause cannot rename the file
 -73 cause cannot reposition the file
 -74 cause cannot resize the file
 -75 cause cannot write to the file
 -76 cause cannot write a line to the file
 -78 cause SUBSTITUTE: the result does not fit, or overlaps the text
 -79 cause REPLACES: not enough memory
-256 cause illegal opcode
-257 cause library routine not provided
-260 cause a library routine failed
-300 cause the source ends inside a comment
-301 cause deferred word is not set
-302 cause the source ends inside this definition
-303 cause the source ends before [THEN]
-304 cause files are nested more than 32 deep
-305 cause file name is longer than 1023 bytes
-306 constant line-too-long
-307 cause a jump goes back into the scope of a local
-308 cause more than 64 locals
-309 cause the source ends inside a list of locals

: known-cause ( n -- addr u | 0 0 )
   causes begin @ dup while
      2dup cell+ @ = if nip 8 + count exit then
   repeat nip 0 ;

: hold-number ( n -- )  dup abs 0 #s 2drop sign ;

\ Does the word start as a number does?
: numeric? ( addr u -- flag )
   prefix>base drop  [char] - skip-char? drop  if c@ [char] 0 - 10 u< else drop false then ;

: hold-cause ( n -- )
   dup -13 = error-word 2@ numeric? and if  s" , or malformed number" holds  then
   dup line-too-long = if
      drop s"  bytes" holds  line-limit hold-number  s" line is longer than " holds exit
   then
   dup -9 = over -23 = or if  hex '-address @ 0 #s 2drop  s"  $" holds  decimal  then
   dup known-cause dup if holds drop exit then
   2drop hold-number  s" uncaught exception " holds ;

: describe ( n -- addr u )
   dup -2 = if  abort-text 2@ dup if rot drop exit then  2drop drop -1  then
   base @ >r decimal  <# hold-cause 0 0 #>  r> base ! ;

: .error ( -- )
   error-file 2@ dup if  type ." :"  error-line @ 0 .r ." : "  else 2drop then
   error-word 2@ dup if type ." : " else 2drop then
   error-cause 2@ type cr ;

-320 cause this host lacks floating point

\ The float stack's record is a float routine's top operand. Some hosts leave the
\ routine's number above it.
: float-call? ( x1 x2 n -- x1 x2 n flag )
   over float-stack =  3 pick float-stack = or  routines? 0= and ;

\ Beetle jumps here with the code of its own exceptions. A bad address that
\ came from under the data stack is an underflow.
: raised ( n -- )
   depth 1 <  over -9 = '-address @ canary - 8 u< and  or if underflow then
   dup -257 = if  float-call? if drop -320 then  then  throw ;

\ 'THROW is the cell at 0, so 0 EXECUTE runs its low byte: make that illegal.
align  $FC here - $FF and allot
here  ' raised here jump-cell ,  constant raise-entry
