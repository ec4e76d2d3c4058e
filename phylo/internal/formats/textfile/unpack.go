package textfile

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"fmt"
	"io"

	"github.com/phylonb/phylonb/phylo/internal/memory"
)

const (
	maxExpansion  = 400      // how many times its size a file may unpack to...
	freeExpansion = 64 << 20 // ...unless the result is below this
	maxPackings   = 3        // a browser may pack a packed file again
)

// unpack undoes gzip (RFC 1952) and bzip2, which it knows by their first bytes.
func unpack(data []byte) ([]byte, error) {
	limit := min(maxSize, max(freeExpansion, maxExpansion*int64(len(data))))
	for packings := 0; ; packings++ {
		open := unpacker(data)
		if open == nil {
			return data, nil
		}
		if packings == maxPackings {
			return nil, fmt.Errorf("it is compressed more than the limit of %d times over", maxPackings)
		}
		unpacked, err := unpackOnce(open, limit)
		if err != nil {
			return nil, err
		}
		data = unpacked
	}
}

// unpacker returns a function that opens the compressed data, or nil if they are not compressed.
func unpacker(data []byte) func() (io.Reader, error) {
	switch {
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		return func() (io.Reader, error) { return gzip.NewReader(bytes.NewReader(data)) }
	case len(data) > 10 && string(data[:3]) == "BZh" && string(data[4:10]) == "1AY&SY":
		return func() (io.Reader, error) { return bzip2.NewReader(bytes.NewReader(data)), nil }
	}
	return nil
}

// unpackOnce measures before it allocates, so a file past the limit costs no memory.
func unpackOnce(open func() (io.Reader, error), limit int64) ([]byte, error) {
	var size int64
	r, err := open()
	if err == nil {
		size, err = io.Copy(io.Discard, io.LimitReader(r, limit+1))
	}
	if err != nil {
		return nil, fmt.Errorf("the compressed (gzip or bzip2) file is damaged or cut short: %w", err)
	}
	if size > limit {
		return nil, fmt.Errorf("it is too large when unpacked: "+
			"the limit for a compressed file of this size is %d MiB", limit>>20)
	}
	if err := memory.Check(float64(size), "its unpacked text"); err != nil {
		return nil, err
	}
	r, err = open()
	if err != nil {
		return nil, err
	}
	data := make([]byte, size)
	_, err = io.ReadFull(r, data)
	return data, err
}
