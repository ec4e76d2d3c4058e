package textfile

import (
	"bytes"
	"errors"
	"strings"
)

// refuseOtherKinds names the files that are often mistaken for plain text, by
// the signatures that they begin with.
func refuseOtherKinds(data []byte) error {
	const saveAsText = "; save it as plain text"
	head := string(data[:min(len(data), 512)])
	begins := func(s string) bool { return strings.HasPrefix(head, s) }
	holds := func(s string) bool { return bytes.Contains(data, []byte(s)) }
	markup := strings.ToLower(strings.TrimLeft(head, "\ufeff \t\r\n"))
	zip := begins("PK\x03\x04")
	tar := len(head) > 262 && head[257:262] == "ustar" && strings.Contains(head, "\x00")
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
	case begins("\xfd7zXZ"), begins("\x28\xb5\x2f\xfd"), begins("7z\xbc\xaf"), begins("Rar!\x1a"), tar:
		return errors.New("it is an archive (xz, zstd, 7z, rar or tar); unpack it first")
	case begins("ABIF\x00"):
		return errors.New("it is a sequencer's trace (.ab1); export the sequences and align them first")
	}
	return nil
}
