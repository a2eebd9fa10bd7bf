\ Starting up, under a host that calls words or alone on any Beetle.

$40000 constant least-memory
0 value host-text   \ /NAME bytes, for the names that a host passes in
variable hosted
variable running    \ true from the start of a host's call to its proper end

: place-buffers ( -- )
   'memory @ 10 rshift -4 and  1024 max 65536 min to line-limit
   /pad carve to pad
   /picture carve to picture
   256 carve to word-buffer
   /name carve to host-text
   /name 3 * carve to error-texts
   line-limit #transients * carve to transients
   line-limit carve to escaped
   line-limit carve to keyboard-buffer
   /name 2* carve to name-buffers
   place-locals
   starting run-hooks  dp-limit @ to heap-end ;

\ Drop whatever was being read or compiled.
: recover ( -- )
   raise-entry 'throw !  handler off  given-name off  forget-sources  reset-compiler  postpone [
   #order @ 0= if only then  recovering run-hooks ;

: setup ( i*x -- )  place-stacks place-buffers recover  find-routines  <# ;

: failed ( i*x n -- n )
   locate  dup describe error-texts /name 2* + keep error-cause 2!
   >r empty-stack recover r> ;

: checked ( i*x xt -- j*x )  execute ?stack ;

\ A host enters at these two. The reason code is 0, or what was thrown.
: host-setup ( -- )  setup only  hosted on  0 halt ;

: host-call ( i*x xt -- j*x )
   rp0 @ rp!  running @ if recover then  running on
   ['] checked catch  dup if failed then
   running off  halt ;

: host-find ( addr u -- xt | 0 )  find-name dup if >xt @ then ;

\ Alone, the system reports each error and reads on; it halts with 1 if there was one.
: quit ( -- )
   rp0 @ rp!  recover
   hosted @ if ['] interact host-call then
   0 >r begin ['] interact catch ?dup while
      failed drop  base @ decimal .error base !  rdrop 1 >r
   repeat r> halt ;

\ Under a host, only a wild jump gets here, as when 'THROW has been set to 0.
: cold ( -- )
   hosted @ if -259 halt then
   'memory @ least-memory u< if ." Forth needs 256 KiB of memory" cr 1 halt then
   setup only quit ;

$14 constant 'entry   \ the operand of the jump at the entry point
' cold 'entry !
