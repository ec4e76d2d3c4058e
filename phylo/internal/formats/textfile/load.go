package textfile

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const (
	maxSize       int64 = 4 << 30   // of a file, packed or unpacked
	maxStream           = 512 << 20 // of a pipe or device, whose size is not known beforehand
	maxExpansion        = 400       // how many times its size a file may unpack to...
	freeExpansion       = 64 << 20  // ...unless the result is below this
	maxPackings         = 3         // a browser may pack a packed file again
)

var errTooLarge = fmt.Errorf("it is larger than the limit of %d GiB", maxSize>>30)

// ExpandHome replaces a leading "~/" with the user's home folder.
func ExpandHome(path string) string {
	if rest, ok := strings.CutPrefix(filepath.ToSlash(path), "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return path
}

func load(path string) ([]byte, error) {
	f, err := os.Open(ExpandHome(path))
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder, not a file")
	case info.Size() > maxSize:
		return nil, errTooLarge
	case !info.Mode().IsRegular() || info.Size() == 0:
		return loadStream(f)
	}
	data := make([]byte, info.Size())
	_, err = io.ReadFull(f, data)
	return data, err
}

func loadStream(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxStream+1))
	if len(data) > maxStream {
		return nil, fmt.Errorf("it is larger than the limit of %d MiB for a pipe or device", maxStream>>20)
	}
	return data, err
}

// explainOpening says why path could not be read, and what may have been meant.
func explainOpening(path string, err error) error {
	if len(path) > 200 || strings.ContainsAny(path, "\n") || strings.HasPrefix(path, ">") || strings.HasSuffix(path, ");") {
		return fmt.Errorf("cannot read %.40q: %w; if this is the data and not the name of a file, use a Parse function", path, withoutPath(err))
	}
	hint := ""
	switch {
	case path == "":
		return errors.New("the file name is empty")
	case strings.Contains(path, "://"):
		hint = " (download it first: only files on this computer are read)"
	case errors.Is(err, fs.ErrNotExist):
		if other := similarFile(path); other != "" {
			hint = fmt.Sprintf(" (did you mean %q?)", other)
		} else if dir, e := os.Getwd(); e == nil && !filepath.IsAbs(path) {
			hint = fmt.Sprintf(" (looked in %s)", dir)
		}
	}
	return fmt.Errorf("cannot read %s: %w%s", path, withoutPath(err), hint)
}

// similarFile finds a file that differs from path in case or ending, as when
// Windows hides the ".txt" that an editor added.
func similarFile(path string) string {
	dir, base := filepath.Split(path)
	want, _, _ := strings.Cut(base, ".")
	entries, _ := os.ReadDir(filepath.Dir(path))
	found := ""
	for _, e := range entries {
		if strings.HasPrefix(strings.ToLower(e.Name()), strings.ToLower(base)) && e.Name() != base {
			return dir + e.Name()
		}
		if stem, _, _ := strings.Cut(e.Name(), "."); found == "" && e.Name() != base && strings.EqualFold(stem, want) {
			found = dir + e.Name()
		}
	}
	return found
}

// unpack undoes gzip and bzip2.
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
		var err error
		if data, err = unpackOnce(open, limit); err != nil {
			return nil, err
		}
	}
}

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
		return nil, fmt.Errorf("it is too large when unpacked: the limit for a compressed file of this size is %d MiB", limit>>20)
	}
	data := make([]byte, size)
	if r, err = open(); err == nil {
		_, err = io.ReadFull(r, data)
	}
	return data, err
}

// refuseOtherKinds names the files that are often mistaken for plain text.
func refuseOtherKinds(data []byte) error {
	const saveAsText = "; save it as plain text"
	head := string(data[:min(len(data), 512)])
	begins := func(s string) bool { return strings.HasPrefix(head, s) }
	holds := func(s string) bool { return bytes.Contains(data, []byte(s)) }
	markup := strings.ToLower(strings.TrimLeft(head, "\ufeff \t\r\n"))
	zip := begins("PK\x03\x04")
	switch {
	case zip && (holds("word/") || holds("opendocument.text")):
		return errors.New("it is a word-processor document (Word .docx or .odt)" + saveAsText)
	case zip && (holds("xl/workbook") || holds("opendocument.spreadsheet")):
		return errors.New("it is a spreadsheet (Excel .xlsx or .ods); save it as CSV")
	case zip:
		return errors.New("it is a zip archive, or a Word or Excel document; unpack it, or save it as plain text")
	case begins("\xd0\xcf\x11\xe0"):
		return errors.New("it is a word-processor document or a spreadsheet (Word .doc or Excel .xls)" + saveAsText)
	case strings.HasPrefix(markup, `{\rtf`):
		return errors.New("it is a word-processor document (rich text, RTF, from Word or TextEdit)" + saveAsText)
	case begins("%PDF-"):
		return errors.New("it is a PDF document" + saveAsText)
	case strings.HasPrefix(markup, "<!doctype html"), strings.HasPrefix(markup, "<html"):
		return errors.New("it is a web page (HTML); download the raw file instead")
	case strings.HasPrefix(markup, "<?xml"):
		return errors.New("it is an XML document; export the data as plain text, such as FASTA or Newick")
	case begins("version https://git-lfs"):
		return errors.New("it is a Git LFS pointer; fetch the real file with git lfs pull")
	case begins("\xfd7zXZ"), begins("\x28\xb5\x2f\xfd"), begins("7z\xbc\xaf"), begins("Rar!\x1a"), len(head) > 262 && head[257:262] == "ustar" && strings.Contains(head, "\x00"):
		return errors.New("it is an archive (xz, zstd, 7z, rar or tar); unpack it first")
	case begins("ABIF\x00"):
		return errors.New("it is a sequencer's trace (.ab1); export the sequences and align them first")
	}
	return nil
}
