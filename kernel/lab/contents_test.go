package lab

import (
	"encoding/base64"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/phylonb/phylonb/notebooks"
)

// The statuses and names expected here are those of Jupyter Server's api.yaml and its FileContentsManager.

func notebookWith(trusted bool) object {
	data := object{"text/html": "<script></script>"}
	output := object{"output_type": "display_data", "metadata": object{}, "data": data}
	return object{"nbformat": 4, "nbformat_minor": 4, "metadata": object{}, "cells": []object{{
		"cell_type": "code", "source": "x := 1\nx", "execution_count": 1,
		"metadata": object{"trusted": trusted}, "outputs": []object{output},
	}}}
}

func TestReadingFiles(t *testing.T) {
	s := newServer(t)
	s.write("data/é.fasta", "abc")
	s.write("data/x.png", "\xff\x00")
	s.write("bad.ipynb", `{"cells": [`)
	file := s.get("/api/contents/data/%C3%A9.fasta?hash=1")
	s.equal([]any{file.at("name"), file.at("path"), file.at("type")}, "[é.fasta data/é.fasta file]")
	s.equal([]any{file.at("format"), file.at("size"), file.at("content")}, "[text 3 abc]")
	s.equal(file.at("hash"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad") // from FIPS 180
	s.equal(s.get("/api/contents/data/%C3%A9.fasta?content=0").at("content"), nil)
	picture := s.get("/api/contents/data/x.png")
	s.equal([]any{picture.at("format"), picture.at("mimetype"), picture.at("content")}, "[base64 image/png /wA=]")
	s.equal(s.get("/api/contents/data/").at("content", 0, "path"), "data/x.png")

	s.equal(s.call(400, "GET /api/contents/data/x.png?format=text", nil).at("reason"), "bad format")
	s.equal(s.call(400, "GET /api/contents/data?type=file", nil).at("reason"), "bad type")
	s.finds(s.call(400, "GET /api/contents/bad.ipynb", nil).text, "bad.ipynb", "not a JSON object")
	s.write("merged.ipynb", "{\n \"cells\": [\n<<<<<<< HEAD\n")
	s.finds(s.call(400, "GET /api/contents/merged.ipynb", nil).text, "line 3")
	s.must(os.Remove(s.path("merged.ipynb")))
	s.equal(s.get("/api/contents/bad.ipynb?type=file").at("content"), `{"cells": [`)
	s.call(404, "GET /api/contents/none", nil)

	download := s.get("/files/data/x.png?download=1")
	s.equal(download.text, "\xff\x00")
	s.equal(download.Header.Get("Content-Disposition"), "attachment; filename=x.png")
}

func TestOpeningAndSavingChangesNoByteOfTheCourse(t *testing.T) {
	s := newServer(t)
	_, err := notebooks.CopyTo(s.config.Dir)
	s.must(err)
	for _, name := range notebooks.Names() {
		before := s.read(name)
		content := s.get("/api/contents/" + name).at("content")
		if _, joined := dig(content, "cells", 0, "source").(string); !joined {
			t.Errorf("%s: a source is not one string", name)
		}
		s.call(200, "PUT /api/contents/"+name, object{"type": "notebook", "format": "json", "content": content})
		if s.read(name) != before {
			t.Errorf("%s changed", name)
		}
	}
}

func TestAFailedSaveLeavesTheFile(t *testing.T) {
	s := newServer(t)
	s.write("n.ipynb", "old")
	for _, body := range []object{
		nil,
		{"type": "notebook"},
		{"type": "file", "format": "text", "content": nil},
		{"type": "notebook", "content": object{"nbformat": 4}},
		{"type": "notebook", "content": object{"nbformat": 4, "cells": []int{1}}},
		{"type": "file", "format": "base64", "content": "?"},
		{"type": "file", "content": "new"},
		{"type": "directory"},
	} {
		s.call(400, "PUT /api/contents/n.ipynb", body)
	}
	s.must(os.Chmod(s.path("n.ipynb"), 0o400))
	s.equal(s.get("/api/contents/n.ipynb?content=0").at("writable"), false)
	s.finds(s.call(403, "PUT /api/contents/n.ipynb", textFile("new")).text, "read-only")
	s.call(404, "PUT /api/contents/none/n.ipynb", textFile("new"))
	s.equal(s.read("n.ipynb"), "old")
	s.equal(s.names("."), "[n.ipynb]")
}

func TestASaveReplacesTheFileWhole(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("an open file cannot be replaced")
	}
	s := newServer(t)
	s.write("data/a.txt", "old")
	s.link("link.txt", "data/a.txt")
	reader, err := os.Open(s.path("data/a.txt"))
	s.must(err)
	s.call(200, "PUT /api/contents/link.txt", textFile("new"))
	seen := make([]byte, 3)
	_, err = reader.Read(seen)
	s.must(err)
	s.must(reader.Close())
	s.equal(string(seen), "old")
	s.equal(s.read("data/a.txt"), "new")
	s.call(201, "POST /api/contents/data/a.txt/checkpoints", nil)
	for _, name := range []string{"data/a.txt", "data/.ipynb_checkpoints/a-checkpoint.txt"} {
		info, err := os.Stat(s.path(name))
		s.must(err)
		s.equal(info.Mode(), "-rw-------")
	}
}

func TestUploadInChunks(t *testing.T) {
	s := newServer(t)
	s.write("big.bin", "old")
	data := make([]byte, 3<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	upload := func(status int, name string, chunk int, part []byte) {
		t.Helper()
		content := base64.StdEncoding.EncodeToString(part)
		r := s.call(status, "PUT /api/contents/"+name,
			object{"type": "file", "format": "base64", "chunk": chunk, "content": content})
		if status != 400 {
			s.equal(r.at("path"), name)
		}
	}
	upload(200, "big.bin", 1, data[:10])
	upload(400, "big.bin", 3, data[:10])
	upload(400, "big.bin", -1, data[:10])
	upload(200, "big.bin", 1, data[:1<<20])
	upload(200, "big.bin", 2, data[1<<20:2<<20])
	s.equal(s.read("big.bin"), "old")
	upload(200, "big.bin", -1, data[2<<20:])
	s.equal(s.read("big.bin") == string(data), true)

	upload(201, "abandoned.bin", 1, data[:10])
	s.stop()
	s.equal(s.names("."), "[big.bin]")
}

func TestNewNamesAndCopies(t *testing.T) {
	s := newServer(t)
	s.write("data/a.txt", "a")
	for _, c := range []struct {
		body object
		name string
	}{
		{object{"type": "notebook"}, "Untitled.ipynb"},
		{object{"ext": ".ipynb"}, "Untitled1.ipynb"},
		{nil, "untitled"},
		{object{"type": "file", "ext": "md"}, "untitled.md"},
		{object{"type": "directory"}, "Untitled Folder"},
		{object{"type": "directory"}, "Untitled Folder 1"},
		{object{"copy_from": "data/a.txt"}, "a.txt"},
		{object{"copy_from": "/data/a.txt"}, "a-Copy1.txt"},
		{object{"copy_from": "a-Copy1.txt"}, "a-Copy2.txt"},
		{object{"copy_from": "data"}, "data-Copy1"},
	} {
		r := s.call(201, "POST /api/contents", c.body)
		s.equal(r.at("path"), c.name)
		s.get(r.Header.Get("Location"))
	}
	s.equal(s.read("a-Copy2.txt")+s.read("data-Copy1/a.txt"), "aa")
	s.call(400, "POST /api/contents/data", object{"copy_from": "data"})
	s.call(404, "POST /api/contents/none", nil)
}

func TestRenamingAndDeleting(t *testing.T) {
	s := newServer(t)
	s.write("a.txt", "a")
	s.write("b.txt", "b")
	s.write("trust/checkpoints", "c")
	s.must(os.Mkdir(s.path("empty"), 0o700))
	s.call(409, "PATCH /api/contents/a.txt", object{"path": "b.txt"})
	s.call(409, "PATCH /api/contents/trust", object{"path": "empty"})
	s.call(400, "PATCH /api/contents/trust", object{"path": "trust/inner"})
	s.call(400, "PATCH /api/contents/a.txt", nil)
	s.equal(s.read("a.txt")+s.read("b.txt"), "ab")

	s.call(201, "POST /api/contents/a.txt/checkpoints", nil)
	s.equal(s.read(".ipynb_checkpoints/a-checkpoint.txt"), "a")
	s.call(200, "PUT /api/contents/a.txt", textFile("spoilt"))
	s.call(200, "PATCH /api/contents/a.txt", object{"path": "trust/a.txt"})
	s.call(404, "POST /api/contents/trust/a.txt/checkpoints/other", nil)
	s.call(204, "POST /api/contents/trust/a.txt/checkpoints/checkpoint", nil)
	s.equal(s.read("trust/a.txt"), "a")

	s.finds(s.call(400, "DELETE /api/contents/trust", nil).text, "not empty")
	s.call(400, "DELETE /api/contents", nil)
	s.call(204, "DELETE /api/contents/trust/a.txt", nil)
	s.equal(s.names("trust/.ipynb_checkpoints"), "[]")
	s.equal(s.get("/api/contents/trust/checkpoints").at("content"), "c")
	s.call(204, "DELETE /api/contents/trust/checkpoints", nil)
	s.call(204, "DELETE /api/contents/trust", nil)
	s.equal(s.names("."), "[.ipynb_checkpoints b.txt empty]")
}

func TestOutputsAreUntrustedUntilSigned(t *testing.T) {
	s := newServer(t)
	const path = "/api/contents/n.ipynb"
	trusted := func() any { return s.get(path).at("content", "cells", 0, "metadata", "trusted") }
	s.write("n.ipynb", s.encode(notebookWith(true)))
	s.equal(trusted(), false) // whatever the file says of itself
	s.call(200, "PUT "+path, object{"type": "notebook", "content": notebookWith(false)})
	s.equal(trusted(), false)
	s.call(200, "PUT "+path, object{"type": "notebook", "content": notebookWith(true)})
	s.equal(trusted(), true)
	s.equal(strings.Contains(s.read("n.ipynb"), "trusted"), false)

	s.write("n.ipynb", strings.Replace(s.read("n.ipynb"), "<script>", "<script>other()", 1))
	s.equal(trusted(), false)
	s.call(201, "POST "+path+"/trust", nil)
	s.stop()
	s.start()
	s.equal(trusted(), true)

	stranger := newServer(t)
	stranger.write("n.ipynb", s.read("n.ipynb"))
	s.equal(stranger.get(path).at("content", "cells", 0, "metadata", "trusted"), false)
}

func TestExports(t *testing.T) {
	s := newServer(t)
	withPicture := func(address string) {
		cell := object{"cell_type": "markdown", "metadata": object{}, "source": "![](" + address + ")"}
		s.write("week/n.ipynb", s.encode(object{"nbformat": 4, "nbformat_minor": 4, "cells": []object{cell}}))
	}
	s.write("inside.png", "abc")
	s.write("../outside.png", "private")
	withPicture("../inside.png")
	s.finds(s.get("/nbconvert/html/week/n.ipynb").text, "<!DOCTYPE html>", "data:image/png;base64,YWJj")
	script := s.get("/nbconvert/script/week/n.ipynb?download=true")
	s.finds(script.text, "// %% [markdown]")
	s.equal(script.Header.Get("Content-Disposition"), "attachment; filename=n.go")
	s.call(404, "GET /nbconvert/pdf/week/n.ipynb", nil)

	withPicture("../../outside.png")
	s.finds(s.call(400, "GET /nbconvert/html/week/n.ipynb", nil).text, "outside.png")
	s.link("week/link.png", "../../outside.png")
	withPicture("link.png")
	s.finds(s.call(400, "GET /nbconvert/html/week/n.ipynb", nil).text, "link.png")
}

func TestSettingsAndWorkspacesPersist(t *testing.T) {
	s := newServer(t, func(c *Config) { c.Open = "tour.ipynb" })
	const setting, workspace = "/lab/api/settings/@a/b:c", "/lab/api/workspaces/default"
	s.equal(s.address.Path, "/lab/tree/tour.ipynb")
	s.equal(s.get(setting).at("raw"), "{}")
	s.equal(s.get(workspace).at("data"), object{})
	s.call(204, "PUT "+setting, object{"raw": "{size: 1} // mine"})
	s.call(404, "PUT /lab/api/settings/..%2Fother", object{"raw": "{}"})
	s.call(204, "PUT "+workspace, object{"data": object{"tabs": 2}, "metadata": object{"id": "default"}})
	s.call(400, "PUT "+workspace, object{"data": object{}, "metadata": object{"id": "other"}})
	s.call(204, "PUT /lab/api/workspaces/..%2Fup", object{"metadata": object{"id": "../up"}})

	s.stop()
	s.start()
	s.equal(s.address.Path, "/lab")
	s.equal(s.get("/lab/api/settings").at("settings", 0, "raw"), "{size: 1} // mine")
	s.equal(s.get(workspace).at("data", "tabs"), 2)
	s.equal(s.get("/lab/api/workspaces").at("workspaces", "ids"), "[../up default]")
	s.call(204, "DELETE "+workspace, nil)
	s.call(404, "DELETE "+workspace, nil)
}

func TestANewNotebookNamesItsKernel(t *testing.T) {
	s := newServer(t)
	s.call(201, "POST /api/contents", object{"type": "notebook"})
	made := s.get("/api/contents/Untitled.ipynb")
	s.equal(made.at("content", "metadata", "kernelspec", "name"), s.get("/api/kernelspecs").at("default"))
}
