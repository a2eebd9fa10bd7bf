\ CATCH and THROW, with the machine's exceptions and the system's.

: code-of ( addr u -- n )  ['] evaluate catch dup if nip nip then ;

t{ 1 ' dup catch -> 1 1 0 }t
t{ 0 throw -> }t
: inner  3 4 99 throw ;
: outer  ['] inner catch 1+ throw ;
t{ 7 ' outer catch -> 7 100 }t
: checked-abort  abort" no" ;
t{ false ' checked-abort catch  true ' checked-abort catch nip -> 0 -2 }t
t{ ' abort catch -> -1 }t

t{ s" 1 0 /" code-of -> -10 }t
t{ s" -4 @" code-of -> -9 }t
t{ s" 2 @" code-of -> -23 }t
t{ s" 0 execute" code-of -> -256 }t
t{ s" 99 lib" code-of -> -257 }t
t{ s" 0 1 1 um/mod" code-of -> -11 }t
t{ s" no-such" code-of  5 -> -13 5 }t
t{ s" include no-such.fs" code-of -> -38 }t
t{ s" pad -1 erase" code-of -> -9 }t

: bottomless  recurse ;
t{ ' bottomless catch -> -5 }t
: topless  begin 1 again ;
t{ ' topless catch -> -3 }t
