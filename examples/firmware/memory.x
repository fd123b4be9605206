/* The mps2-an386 board has more of both. RAM holds the heap of 32 KB and the stack. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 1024K
  RAM : ORIGIN = 0x20000000, LENGTH = 64K
}
