package seqfile

// A NEXUS file may hold several matrices. A charset belongs to the one that its block
// links to, or that it names itself, or else to the latest above it.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// nexusContents is what a file has for the readers of alignments and partitions.
type nexusContents struct {
	matrices []matrixCommand
	sets     []setCommand
	unread   []UnreadCommand
	hasTrees bool
}

type matrixCommand struct {
	*nexus.Command
	rows         nexus.Lexer
	formatOffset int
}

func (m matrixCommand) format() nexusFormat { return nexusFormat{&m.Block.Settings} }

// A setCommand is CHARSET, or one of the commands that make a partition of charsets.
type setCommand struct {
	name      string
	arguments nexus.Lexer
	link      string // the title of its matrix, or ""
	latest    int    // the matrix above it, or -1
}

func (c setCommand) isPartition() bool { return strings.HasSuffix(c.name, "partition") }

func holdsCharacters(b *nexus.Block) bool { return b.Name == "data" || b.Name == "characters" }

// readNexusContents walks over the file, and records what has no bearing on the sites.
func (r *reader) readNexusContents(lines textfile.Lines) (*nexusContents, error) {
	file, formatOffset := &nexusContents{}, 0
	for c, err := range nexus.Commands(r.text, r.offsetOf(lines)) {
		if err != nil {
			return nil, err
		}
		file.hasTrees = file.hasTrees || c.Block.Name == "trees"
		switch {
		case c.Block.Name == "":
			r.passOverCommand(c, file)
		case c.Name == "charset", c.Name == "charpartition", c.Name == "partition", c.Name == "set":
			set := setCommand{c.Name, c.Arguments(), c.Block.Link("characters"), len(file.matrices) - 1}
			if _, _, title := readSetHead(new(set.arguments)); title != "" {
				set.link = title
			}
			file.sets = append(file.sets, set)
		case !holdsCharacters(c.Block):
			r.passOverCommand(c, file)
		case c.Name == "eliminate":
			return nil, r.text.PlaceAt(c.Offset).Errorf(
				"the command ELIMINATE is not supported; remove it, and choose the sites after reading")
		case c.Name == "format":
			formatOffset = c.Offset
		case c.Name == "matrix":
			rows := c.Matrix()
			if err := rows.Err(); err != nil {
				return nil, err
			}
			file.matrices = append(file.matrices, matrixCommand{c, rows, cmp.Or(formatOffset, c.Offset)})
			formatOffset = 0
		default:
			r.passOverCommand(c, file)
		}
	}
	return file, nil
}

// choose returns the first matrix that is declared to be of the wanted type, or else the first.
func (f *nexusContents) choose(wanted *alphabet.Alphabet) (int, error) {
	const noAlignment = "no alignment (no DATA or CHARACTERS block with a MATRIX)"
	switch {
	case len(f.matrices) > 0:
		isWanted := func(m matrixCommand) bool { return sameType(wanted, m.format().declaredAlphabet()) }
		return max(slices.IndexFunc(f.matrices, isWanted), 0), nil
	case f.hasTrees:
		return 0, errors.New("this NEXUS file has trees, which ReadTree reads, but " + noAlignment)
	case len(f.sets) > 0:
		return 0, errors.New("this NEXUS file has charsets, which Alignment.ReadPartitions reads, but " + noAlignment)
	}
	return 0, errors.New("this NEXUS file has " + noAlignment)
}

// setsOf returns the commands that belong to a matrix. With one matrix or none, all
// do, unless they link to a title which that matrix is known not to have.
func (f *nexusContents) setsOf(matrix int) []setCommand {
	return slices.DeleteFunc(slices.Clone(f.sets), func(set setCommand) bool {
		switch {
		case len(f.matrices) == 0:
			return false
		case set.link == "":
			return max(set.latest, 0) != matrix
		}
		block := f.matrices[matrix].Block
		return !block.HasTitle(set.link) && (len(f.matrices) > 1 || block.Title != "")
	})
}

// noteOnChoice says which of several matrices was read.
func (f *nexusContents) noteOnChoice(chosen int) string {
	note := onlyTheFirst
	if chosen > 0 {
		note = fmt.Sprintf("The file holds several alignments. This is number %d.", chosen+1)
	}
	if title := f.matrices[chosen].Block.Title; title != "" {
		note += fmt.Sprintf(" Its title is %.60q.", title)
	}
	read := f.matrices[chosen].format().declaredAlphabet()
	for _, m := range f.matrices {
		if other := m.format().declaredAlphabet(); other != nil && !sameType(read, other) {
			return note + " The option DataType of ReadAlignmentWith chooses that of " + typeName(other) + "."
		}
	}
	return note
}
