package rebuild

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"runtime"
)

// StaticSelf returns the path of a beetle that is fit to be copied to another host.
// That is the running one, unless it is linked to this host's C library and a static
// one can be built in dir from the source that find gives.
func StaticSelf(ctx context.Context, dir string, find func() (Source, error), log func(string)) (string, error) {
	self, err := os.Executable()
	// Elsewhere than on Linux, a program may have to use the system's libraries.
	if err != nil || runtime.GOOS != "linux" {
		return self, err
	}
	return staticCopy(ctx, self, dir, find, log)
}

func staticCopy(ctx context.Context, self, dir string, find func() (Source, error), log func(string)) (string, error) {
	if !isDynamic(self) {
		return self, nil
	}
	source, err := find()
	if err == nil {
		log(fmt.Sprintf("this beetle is dynamically linked: building a static copy from %s", source))
		var path string
		if path, err = source.Build(ctx, dir, Here(), 0); err == nil || ctx.Err() != nil {
			return path, err
		}
	}
	log(fmt.Sprintf("warning: this beetle is dynamically linked, so its copy may not run on a system with an older or other C library; "+
		"install it with CGO_ENABLED=0 (no static copy was built: %v)", err))
	return self, nil
}

// isDynamic reports whether an ELF file for this host names a loader. Package
// debug/elf would add its tables to every start of beetle.
func isDynamic(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head, order := make([]byte, 4096), binary.NativeEndian
	if _, err := io.ReadFull(file, head); err != nil || string(head[:4]) != "\x7fELF" {
		return false
	}
	const class64, interpreter = 2, 3
	at, sizes := uint64(order.Uint32(head[28:])), head[42:]
	if head[4] == class64 {
		at, sizes = order.Uint64(head[32:]), head[54:]
	}
	for n := order.Uint16(sizes[2:]); n > 0 && at <= uint64(len(head)-4); n-- {
		if order.Uint32(head[at:]) == interpreter {
			return true
		}
		at += uint64(order.Uint16(sizes))
	}
	return false
}
