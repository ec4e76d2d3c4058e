package phylo

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/phylonb/phylonb/phylo/atomicfile"
	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// ReadAlignment reads aligned DNA, RNA, protein or multistate characters (0 to 9)
// from a file in FASTA, PHYLIP, PAML, NEXUS, Clustal, MEGA, Stockholm or MSF format.
// The format and the type of data are recognised from the content, whatever the file
// is called, and the file may be compressed with gzip.
//
// A fault in the file gives a [ParseError]. In the rare case that a file can be
// read two ways, it names the option that settles it, for [ReadAlignmentWith].
func ReadAlignment(path string) (*Alignment, error) { return ReadAlignmentWith(path) }

// ParseAlignment is [ReadAlignment] for text that is typed or pasted:
//
//	aln, err := phylo.ParseAlignment(`
//	>human
//	ACGTTGCA
//	>chimp
//	ACGTTACA`)
func ParseAlignment(text string) (*Alignment, error) { return ParseAlignmentWith(text) }

// ReadAlignmentWith is [ReadAlignment] with the options [DataType], [Encoding],
// [Interleaved] and [DotsAreGaps].
func ReadAlignmentWith(path string, opts ...Option) (*Alignment, error) {
	return alignmentFrom(textfile.Read, "ReadAlignmentWith", path, opts)
}

// ParseAlignmentWith is [ParseAlignment] with the options of [ReadAlignmentWith].
func ParseAlignmentWith(text string, opts ...Option) (*Alignment, error) {
	return alignmentFrom(textfile.Parse, "ParseAlignmentWith", text, opts)
}

func alignmentFrom(source textSource, call, pathOrText string, opts []Option) (*Alignment, error) {
	text, s, err := source.open(call, pathOrText, opts, "DataType", "Interleaved", "DotsAreGaps")
	if err != nil {
		return nil, err
	}
	d, err := seqfile.Parse(text, s.layout)
	if err != nil {
		return nil, publicError(err)
	}
	return alignmentOfData(d), nil
}

// NewAlignment makes an alignment from names and sequences of one length:
//
//	phylo.NewAlignment([]string{"human", "chimp"}, []string{"ACGTTGCA", "ACGTTACA"})
//
// The sequences may be DNA, RNA, protein or the digits 0 to 9, in either case. Blanks
// are ignored. For a peptide too short to be told from DNA, use [ParseAlignmentWith]
// and [DataType].
func NewAlignment(names, sequences []string) (*Alignment, error) {
	d, err := seqfile.FromStrings(names, sequences)
	if err != nil {
		return nil, fmt.Errorf("NewAlignment: %w", err)
	}
	return alignmentOfData(d), nil
}

func alignmentOfData(d *seqfile.Data) *Alignment {
	return &Alignment{names: d.Names, rows: d.Rows, alphabet: d.Alphabet, charsets: d.Charsets, notes: d.Notes}
}

// WriteFASTA saves the alignment as FASTA. Like every Write method, it replaces
// an existing file only once the new one is complete. A path that ends in .gz
// gives a compressed file.
func (a *Alignment) WriteFASTA(path string) error { return a.save(path, seqfile.WriteFASTA) }

// WritePHYLIP saves the alignment as sequential PHYLIP with names in full, as
// IQ-TREE, RAxML and PAML read it. Spaces in names become underscores.
func (a *Alignment) WritePHYLIP(path string) error { return a.save(path, seqfile.WritePHYLIP) }

// WriteNEXUS saves the alignment as NEXUS, with its charsets.
func (a *Alignment) WriteNEXUS(path string) error { return a.save(path, seqfile.WriteNEXUS) }

// FASTA returns the whole alignment as FASTA text.
func (a *Alignment) FASTA() string {
	var text strings.Builder
	if a.usable() == nil {
		_ = seqfile.WriteFASTA(&text, a.fileData()) // a Builder cannot fail
	}
	return text.String()
}

func (a *Alignment) fileData() *seqfile.Data {
	return &seqfile.Data{Names: a.names, Rows: a.rows, Alphabet: a.alphabet, Charsets: a.charsets}
}

func (a *Alignment) save(path string, format func(io.Writer, *seqfile.Data) error) error {
	if err := a.usable(); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return saveFile(path, func(w io.Writer) error { return format(w, a.fileData()) })
}

// saveFile writes a file atomically, and compresses it if its name ends in .gz.
func saveFile(path string, fill func(io.Writer) error) error {
	return atomicfile.Write(textfile.ExpandHome(path), func(w io.Writer) error {
		if !strings.HasSuffix(strings.ToLower(path), ".gz") {
			return fill(w)
		}
		packed := gzip.NewWriter(w)
		return errors.Join(fill(packed), packed.Close())
	})
}
