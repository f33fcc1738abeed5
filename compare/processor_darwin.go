package compare

import "syscall"

func processor() string {
	name, _ := syscall.Sysctl("machdep.cpu.brand_string") // it is only a label
	return name
}
