\ Files by the byte, and whole.

variable file-byte

: emit-file ( char file -- ior )  swap file-byte c!  file-byte 1 rot write-file ; 2 takes

: key-file ( file -- char | -1 )
   dup stdin = if  drop next-key  dup 0< 0= if drop key then  exit  then
   file-byte 1 rot read-file throw  if file-byte c@ else -1 then ; 1 takes

: key?-file ( file -- flag )  stdin = if key? else true then ; 1 takes

\ As in C, a read that takes the last byte has not yet met the end.
: file-eof? ( file -- flag )  dup r/o usable? if file.ended @ else drop false then ; 1 takes

\ Each time the block is filled, it doubles.
: read-rest {: block file | used room -- u :}
   begin
      room 2* /buffer max to room  block @ room resize throw block !
      block @ room used /string file read-file throw  used + to used
   used room u< until
   0 0 file file.unread 2!  used ;   \ for FILE-EOF?: this has met the end

variable slurped

: slurp-fid ( file -- addr u )
   1 allocate throw slurped !
   slurped swap ['] read-rest catch  ?dup if  slurped @ free drop throw  then
   slurped @ over 1 max resize throw swap ; 1 takes

: slurp-file ( name u -- addr u' )
   2dup r/o open-file if drop blame -38 throw then  nip nip >r
   r@ ['] slurp-fid catch  r> close-file drop  throw ; 2 takes

public emit-file key-file key?-file file-eof? slurp-fid slurp-file
