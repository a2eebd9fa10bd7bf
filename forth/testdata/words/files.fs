\ The File-access word set. This runs in an empty folder.
: name s" scratch.txt" ;
0 value file
create buffer 200 allot
: line ( u -- addr u' flag ior )  buffer tuck swap file read-line ;
: line= ( addr u -- flag )  200 line throw >r compare 0= r> and ;
: save ( addr u name u -- )  w/o create-file throw  dup >r write-file throw  r> close-file throw ;
: reopen ( fam -- )  name rot open-file throw to file ;

t{ name r/o open-file nip 0= -> false }t
t{ name file-status nip 0= -> false }t
t{ s\" one\r\n\ntwo\nlast" name save  name file-status nip -> 0 }t
t{ r/o reopen  file file-size  file file-position -> 14. 0 0. 0 }t
t{ s" one" line=  file file-position -> true 5. 0 }t
t{ s" " line= -> true }t
t{ 0 line -> buffer 0 true 0 }t
t{ 2 line -> buffer 2 true 0 }t
t{ s" o" line=  s" last" line=  9 line -> true true buffer 0 false 0 }t
t{ 6. file reposition-file  3 line  file file-position -> 0 buffer 3 true 0 9. 0 }t
t{ buffer 100 file read-file  buffer 100 file read-file -> 5 0 0 0 }t
t{ s" x" file write-file 0=  file close-file -> false 0 }t

\ Writing after reading goes where the reading stopped.
t{ r/w reopen  s" one" line=  0. file reposition-file  2 line -> true 0 buffer 2 true 0 }t
t{ file file-position drop file reposition-file  s" E" file write-file  file flush-file -> 0 0 0 }t
t{ 0. file reposition-file  s" onE" line= -> 0 true }t
t{ 4. file resize-file  file file-size -> 0 4. 0 }t
t{ 9000. file resize-file  file file-size -> 0 9000. 0 }t
t{ 8000. file resize-file  0. file reposition-file  s" onE" line= -> 0 0 true }t
t{ 7990. file reposition-file  buffer 200 file read-file -> 0 10 0 }t
t{ 0. file resize-file  file file-size  file close-file -> 0 0. 0 0 }t

t{ name s" moved.txt" rename-file  name delete-file 0=  s" moved.txt" delete-file -> 0 false 0 }t

t{ s\" 1+\n" s" step.fs" save  5 s" step.fs" r/o open-file throw include-file -> 6 }t
t{ s" step.fs" delete-file -> 0 }t

t{ source-id 1+ 2 u< -> false }t
t{ 1 ( a comment
   of two lines ) 2 -> 1 2 }t
t{ refill this is never read
   3 -> true 3 }t
