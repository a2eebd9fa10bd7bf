package routines

import "math/bits"

// This is the heap of forth/source/allocate.fs, which describes it. The two must
// leave the same cells, since a saved heap may move to a host without routines.

// The fields of the heap's record. The first three hold addresses of variables.
const (
	hereField = 4 * iota
	lowField
	endField
	freeCountField
	binsField

	bins = 56
)

// The fields of a free block, after its tag.
const (
	nextField = 4
	backField = 8
)

const (
	leastBlock     = 16
	cannotAllocate = -59
	cannotFree     = -60
)

type heap struct {
	*Memory
	record uint32
}

func (p heap) variable(field uint32) uint32 { return p.Load(p.Load(p.record + field)) }
func (p heap) setLow(addr uint32)           { p.Store(p.Load(p.record+lowField), addr) }
func (p heap) count(change uint32) {
	p.Store(p.record+freeCountField, p.Load(p.record+freeCountField)+change)
}

func (p heap) setTags(block, tag uint32) {
	p.Store(block, tag)
	p.Store(block+tag&^7-4, tag)
}

func (p heap) bin(size uint32) uint32 {
	if size < 256 {
		return p.record + binsField + size/2
	}
	return p.record + binsField + 4*uint32(23+bits.Len32(size))
}

func (p heap) shelve(block, size uint32) {
	p.setTags(block, size)
	bin := p.bin(size)
	next := p.Load(bin)
	if p.Store(block+nextField, next); next != 0 {
		p.Store(next+backField, block+nextField)
	}
	p.Store(block+backField, bin)
	p.Store(bin, block)
	p.count(1)
}

func (p heap) unshelve(block uint32) {
	next, back := p.Load(block+nextField), p.Load(block+backField)
	if p.Store(back, next); next != 0 {
		p.Store(next+backField, back)
	}
	p.count(^uint32(0))
}

// release frees a block, joining it to its free neighbours.
func (p heap) release(block, size uint32) {
	if after := block + size; after < p.variable(endField) {
		if tag := p.Load(after); tag&1 == 0 {
			p.unshelve(after)
			size += tag &^ 7
		}
	}
	if block == p.variable(lowField) {
		p.setLow(block + size)
		return
	}
	if tag := p.Load(block - 4); tag&1 == 0 {
		block, size = block-tag&^7, size+tag&^7
		p.unshelve(block)
	}
	p.shelve(block, size)
}

func (p heap) firstFit(size uint32) uint32 {
	if p.Load(p.record+freeCountField) == 0 || !p.HoldsCells(p.record+binsField, bins) {
		return 0
	}
	for _, block := range p.cells[p.bin(size)/4 : (p.record+binsField)/4+bins] {
		for ; block != 0 && p.OK(); block = p.Load(block + nextField) {
			if p.Load(block)&^7 >= size {
				return block
			}
			if p.Cost++; p.Cost > p.size()/leastBlock {
				p.raiseAt(invalidAddress, block) // the program has made the list a ring
			}
		}
	}
	return 0
}

// allocate is ( u record -- addr ior ).
func allocate(h *Host) {
	p, u := heap{&h.Memory, h.Items[1]}, h.Items[0]
	size, ior := max((u+15)&^7, leastBlock), int32(cannotAllocate)
	h.Items[0], h.Items[1] = 0, uint32(ior)
	if u > h.size() {
		return
	}
	block := p.firstFit(size)
	if block != 0 {
		p.unshelve(block)
		if spare := p.Load(block)&^7 - size; spare < leastBlock {
			p.setTags(block, size+spare+1)
		} else {
			p.setTags(block, size+1)
			p.release(block+size, spare)
		}
	} else {
		low := p.variable(lowField)
		if size > low-p.variable(hereField)-1 {
			return
		}
		block = low - size
		p.setLow(block)
		p.setTags(block, size+1)
	}
	h.Items[0], h.Items[1] = block+4, 0
}

// free is ( addr record -- ior ).
func free(h *Host) {
	p, block, ior := heap{&h.Memory, h.Items[1]}, h.Items[0]-4, int32(cannotFree)
	h.Items[0] = uint32(ior)
	low, end := p.variable(lowField), p.variable(endField)
	if block < low || block >= end || block%4 != 0 {
		return
	}
	tag := p.Load(block)
	if size := tag &^ 7; tag&1 != 0 && size >= leastBlock && size <= end-block && p.Load(block+size-4) == tag {
		p.Store(block, 0)
		p.release(block, size)
		h.Items[0] = 0
	}
}
