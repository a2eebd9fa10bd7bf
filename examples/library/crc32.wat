;; CRC32 ( addr u -- crc ), the checksum of zip and PNG, as a Beetle library routine.
(module
  (import "beetle" "pop" (func $pop (result i32)))
  (import "beetle" "push" (func $push (param i32)))
  (import "beetle" "read" (func $read (param i32 i32 i32)))
  (memory (export "memory") 1)

  (func $add-byte (param $crc i32) (param $byte i32) (result i32) (local $bit i32)
    (local.set $crc (i32.xor (local.get $crc) (local.get $byte)))
    (loop $bits
      (local.set $crc (i32.xor
        (i32.shr_u (local.get $crc) (i32.const 1))
        (i32.mul (i32.and (local.get $crc) (i32.const 1)) (i32.const 0xEDB88320))))
      (br_if $bits (i32.ne (local.tee $bit (i32.add (local.get $bit) (i32.const 1))) (i32.const 8))))
    (local.get $crc))

  (func (export "run") (result i32) (local $length i32) (local $at i32) (local $crc i32)
    (local.set $length (call $pop))
    (if (i32.gt_u (local.get $length) (i32.const 65536))
      (then (return (i32.const -24)))) ;; raises "invalid numeric argument"
    (call $read (call $pop) (i32.const 0) (local.get $length))
    (local.set $crc (i32.const -1))
    (block $done
      (loop $bytes
        (br_if $done (i32.eq (local.get $at) (local.get $length)))
        (local.set $crc (call $add-byte (local.get $crc) (i32.load8_u (local.get $at))))
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (br $bytes)))
    (call $push (i32.xor (local.get $crc) (i32.const -1)))
    (i32.const 0)))
