\ The File-access word set, on library routines 4 to 12. The words that
\ interpret a file are in input.fs. A fileid is the address of this record.

4096 constant /buffer

begin-structure /file
   field: file.next
   field: file.handle          \ the library's
   field: file.access
   field: file.seekable
   field: file.line            \ a buffer for the line, if the file is being interpreted
   2 cells +field file.offset  \ the library's position, as for 2@
   2 cells +field file.unread  \ what has been read ahead, as for 2@
   /name +field file.name      \ ends with a NUL
   /buffer +field file.buffer
end-structure

variable open-files

1 constant r/o
2 constant w/o
3 constant r/w
: bin ( fam -- fam ) ; 1 takes

\ A name that is too long or holds a NUL becomes empty, which names no file.
: c-name {: addr u buffer -- buffer :}
   u /name u< if  addr u bounds 0 find-char addr u + = u and  else 0 then  to u
   addr buffer u move  0 buffer u + c!  buffer ;

0 value name-buffers
: first-name  ( addr u -- buffer )  name-buffers c-name ;
: second-name ( addr u -- buffer )  name-buffers /name + c-name ;

: file-name ( file -- addr u )  file.name  dup /name bounds 0 find-char over - ;

: open-handle ( name mode -- handle | 0 )  4 lib 0= and ;

: use-handle {: handle file :}
   handle file file.handle !  handle 8 lib 0= file file.seekable !  2drop
   0. file file.offset 2!  0 0 file file.unread 2! ;

: new-file ( -- file | 0 )  /file allocate 0= and ;

\ Make a new record into an open file or, if there is no handle, free it.
: attach {: handle fam file -- file | 0 :}
   handle 0= if  file free drop 0 exit  then
   handle file use-handle  fam file file.access !  file file.line off
   open-files @ file file.next !  file open-files !  file ;

\ The cell that points to file, or that ends the list.
: file-link ( file -- addr )  >r open-files begin dup @ dup r@ <> and while @ repeat rdrop ;
: open?     ( file -- flag )  file-link @ 0<> ;

\ The library has no mode that only writes and does not truncate, so the record
\ enforces W/O.
: open-with {: addr u fam mode -- file | 0 :}
   fam r/o r/w 1+ within 0= if 0 exit then
   new-file dup 0= if exit then  {: file :}
   addr u file file.name c-name mode open-handle  fam file attach ;

: open-file ( addr u fam -- fileid ior )
   dup r/o = if s\" rb\z" else s\" r+b\z" then drop open-with  dup 0= -69 and ; 3 takes

: create-file ( addr u fam -- fileid ior )  s\" w+b\z" drop open-with  dup 0= -63 and ; 3 takes

: close-file {: file -- ior :}
   file open? 0= if -62 exit then
   file file.next @ file file-link !
   file file.handle @ 5 lib -62 and
   file file.line @ free drop  file free drop ; 1 takes

: delete-file ( addr u -- ior )  first-name 12 lib -64 and ; 2 takes
: rename-file ( addr1 u1 addr2 u2 -- ior )  second-name -rot first-name swap 11 lib -72 and ; 4 takes

: file-status ( addr u -- fam ior )
   r/o open-file if -67 else  close-file drop r/o 0  then ; 2 takes

\ Each word below starts with USABLE?, and ends by making an ior of TROUBLE.
variable trouble

: note    ( flag -- )      if trouble on then ;
: >ior    ( n -- ior )     trouble @ and ;
: usable? ( file fam -- flag )
   over open? if  tuck swap file.access @ and =  else 2drop false then  dup 0= trouble ! ;

: position ( file -- ud )  dup file.offset 2@  rot file.unread @ negate m+ ;
: advance  ( u file -- )   file.offset >r  0 r@ 2@ d+ r> 2! ;

: seek {: low high file :}
   low high file file.handle @ 9 lib if trouble on exit then
   low high file file.offset 2!  0 file file.unread ! ;

\ Is there anything unread? A pipe or a terminal is not read ahead, which could block.
: more? {: file -- flag :}
   file file.unread @ if true exit then
   file file.buffer  dup file file.seekable @ if /buffer else 1 then
   file file.handle @ 6 lib note
   dup file advance  tuck file file.unread 2!  0<> ;

: consume ( u file -- )  file.unread >r  r@ 2@ rot /string r> 2! ;
: unread  ( u file -- addr u' )  file.unread 2@ rot umin ;
: deliver {: from u dest file :}  from dest u move  u file consume ;

: read-file {: addr u file -- u' ior :}
   file r/o usable? 0= if 0 -70 exit then
   u /buffer u< file file.seekable @ and if file more? drop then
   u file unread  tuck addr file deliver  {: n :}
   n u <> if
      addr u n /string file file.handle @ 6 lib note  dup file advance  n + to n
   then  n -70 >ior ; 3 takes

: line-span ( addr u -- u' )
   2dup bounds ?do
      i c@ 14 < if
         i c@ dup line-feed = swap carriage-return = or if  drop i >-< unloop exit  then
      then
   loop nip ;

: skip? {: char file -- flag :}
   file more? dup if  drop 1 file unread drop c@ char =  dup if 1 file consume then  then ;

: read-line {: addr u file | n -- u' flag ior :}
   file r/o usable? 0= if 0 false -71 exit then
   file more? 0= if 0 false -71 >ior exit then
   begin n u u< while  file more? while
      u n - file unread  2dup line-span  tuck > >r
      tuck addr n + file deliver  n + to n
      r> if  carriage-return file skip? drop  line-feed file skip? drop  n to u  then
   repeat then
   n true -71 >ior ; 3 takes

: write-bytes {: addr u file :}
   file w/o usable? 0= if exit then
   file file.unread @ file file.seekable @ and if  file position file seek  then
   addr u file file.handle @ 7 lib if trouble on else u file advance then ;

: write-file ( addr u file -- ior )  write-bytes -75 >ior ; 3 takes

: write-line ( addr u file -- ior )
   dup >r write-bytes  trouble @ 0= if s\" \n" r@ write-bytes then  rdrop -76 >ior ; 3 takes

: flush-file ( file -- ior )  dup 0 usable? if file.handle @ 10 lib note else drop then -68 >ior ; 1 takes

: file-position ( file -- ud ior )  dup 0 usable? if position else drop 0. then -65 >ior ; 1 takes

: reposition-file ( ud file -- ior )  dup 0 usable? if seek else drop 2drop then -73 >ior ; 3 takes

: holds? {: low high file -- flag :}   \ at least that many bytes?
   low high -1 m+ file file.handle @ 9 lib if false exit then
   file file.buffer 1 file file.handle @ 6 lib 0= and 0<> ;

\ The library cannot seek to the end, so find the size a bit at a time.
: file-size {: file -- ud ior :}
   file 0 usable? if file file.seekable @ else false then 0= if 0. -66 exit then
   file position 2>r
   0.  $400000000000. begin 2dup or while           ( size bit )
      2over 2over d+ file holds? if  2swap 2over d+ 2swap  then  d2/
   repeat 2drop
   2r> file seek  -66 >ior ; 1 takes
