//go:build unix

package kernels

import "syscall"

// apartFromTerminal keeps Ctrl-C, which is meant for the server, from reaching a kernel.
func apartFromTerminal() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }
