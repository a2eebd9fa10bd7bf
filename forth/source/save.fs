\ Saving a program to run by itself. The host writes the file.

: close-files ( -- )  begin open-files @ ?dup while close-file drop repeat ;

: heap ( -- addr u )  release-spares  dp-limit @ heap-end over - ;

\ An object module is the dictionary and then the heap. A heap cannot be moved, so
\ a module that has one keeps the layout that it was saved with.
variable main-xt
variable memory-needed

: too-small ( -- )
   queue to picture   \ its own place is beyond the end of memory
   decimal ." this program needs " memory-needed @ 1023 + 10 rshift . ." KiB of memory" cr 1 halt ;

: launch ( -- )
   'memory @ memory-needed @ u< if too-small then
   heap ?dup if  here aligned -rot move  empty-stack recover find-routines  else drop setup then
   rp0 @ rp!  hosted off
   main-xt @ ['] checked catch  ?dup if  failed drop decimal .error 1 halt  then
   0 halt ;

\ Make the entry point run xt, and give the two parts of the module.
: prepare-module ( xt -- end addr u )
   main-xt !  ['] launch 'entry !  close-files  0 forget-files
   heap nip if 'memory @ else  here 3 2 */ least-memory + 'memory @ min  then memory-needed !
   here aligned heap  false use-routines ;   \ until LAUNCH has looked for them
