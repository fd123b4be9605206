//! What every image here shares: a heap of 32 KB, and a way to end.

#![no_std]

use cortex_m_semihosting::debug;

#[global_allocator]
static HEAP: emballoc::Allocator<{ 32 << 10 }> = emballoc::Allocator::new();

/// Ends the emulator, with an exit status that says whether all went well.
pub fn exit(success: bool) -> ! {
    loop {
        debug::exit(if success {
            debug::EXIT_SUCCESS
        } else {
            debug::EXIT_FAILURE
        });
    }
}

/// An allocation that fails ends here too.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    exit(false)
}
