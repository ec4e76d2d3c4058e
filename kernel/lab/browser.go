package lab

import (
	"errors"
	"fmt"
	"html"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"
)

// signpostLife is how long a browser gets to start and read the file that leads it to the server.
const signpostLife = 2 * time.Minute

// openBrowser shows an address, and returns a function that cleans up.
//
// Every user of a machine can read a command's arguments. So the browser is given
// not the address, with its token, but a private file that leads there.
func openBrowser(address string, log io.Writer) (cleanUp func()) {
	complain := func(err error) {
		_, _ = fmt.Fprintf(log, "No browser could be opened (%v). Copy the address into one.\n", err)
	}
	file, err := os.CreateTemp(signpostDir(), "phylonb-open-*.html")
	if err != nil {
		complain(err)
		return func() {}
	}
	cleanUp = func() { _ = os.Remove(file.Name()) }
	time.AfterFunc(signpostLife, cleanUp)
	_, err = fmt.Fprintf(file, `<!DOCTYPE html><meta charset="utf-8"><meta http-equiv="refresh" content="0;url=%s">
<title>phylonb</title><a href="%[1]s">Open JupyterLab</a>`, html.EscapeString(address))
	if err := errors.Join(err, file.Close()); err != nil {
		complain(err)
		return cleanUp
	}
	go func() {
		if err := browserCommand(file.Name()).Run(); err != nil {
			complain(err)
		}
	}()
	return cleanUp
}

// signpostDir is the home folder where browsers may be snaps, as on Ubuntu, which cannot see /tmp.
func signpostDir() string {
	if _, err := os.Stat("/snap/bin"); err == nil {
		if home, err := os.UserHomeDir(); err == nil {
			return home
		}
	}
	return os.TempDir()
}

func browserCommand(file string) *exec.Cmd {
	chosen, _, _ := strings.Cut(os.Getenv("BROWSER"), string(os.PathListSeparator))
	if program, err := exec.LookPath(chosen); err == nil {
		return exec.Command(program, file)
	}
	switch runtime.GOOS {
	case "darwin":
		return exec.Command("open", file)
	case "windows":
		return exec.Command("rundll32", "url.dll,FileProtocolHandler", file)
	}
	return exec.Command("xdg-open", file)
}
