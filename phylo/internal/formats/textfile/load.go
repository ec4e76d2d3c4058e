package textfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/memory"
)

const (
	maxSize   int64 = 4 << 30   // of a file, packed or unpacked
	maxStream       = 512 << 20 // of a pipe or device, whose size is not known beforehand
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
	if err := memory.Check(float64(info.Size()), "its text"); err != nil {
		return nil, err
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
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err // the path is named below
	}
	switch {
	case path == "":
		return errors.New("the file name is empty")
	case looksLikeContent(path):
		return fmt.Errorf("cannot read %.40q: %w; if this is the data and not the name of a file, use a Parse function",
			path, err)
	case strings.Contains(path, "://"):
		return fmt.Errorf("cannot read %s: %w (download it first: only files on this computer are read)", path, err)
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("cannot read %s: %w%s", path, err, hintForMissing(path))
	}
	return fmt.Errorf("cannot read %s: %w", path, err)
}

func looksLikeContent(path string) bool {
	isFASTA, isNewick := strings.HasPrefix(path, ">"), strings.HasSuffix(path, ");")
	return isFASTA || isNewick || len(path) > 200 || strings.Contains(path, "\n")
}

func hintForMissing(path string) string {
	if other := similarFile(path); other != "" {
		return fmt.Sprintf(" (did you mean %q?)", other)
	}
	if dir, err := os.Getwd(); err == nil && !filepath.IsAbs(path) {
		return fmt.Sprintf(" (looked in %s)", dir)
	}
	return ""
}

// similarFile finds a file that differs from path in case or ending, as when
// Windows hides the ".txt" that an editor added.
func similarFile(path string) string {
	dir, base := filepath.Split(path)
	wantedStem, _, _ := strings.Cut(base, ".")
	entries, _ := os.ReadDir(filepath.Dir(path))
	sameStem := ""
	for _, entry := range entries {
		name := entry.Name()
		stem, _, _ := strings.Cut(name, ".")
		switch {
		case name == base:
		case strings.HasPrefix(strings.ToLower(name), strings.ToLower(base)):
			return dir + name
		case sameStem == "" && strings.EqualFold(stem, wantedStem):
			sameStem = dir + name
		}
	}
	return sameStem
}
