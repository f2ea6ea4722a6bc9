//! Room for work that holds large things on the stack.

/// `moont` alone builds a megabyte there.
const STACK_BYTES: usize = 8 << 20;

/// Waits while a thread with a large stack does the work. The caller's may be small: Ardour
/// activates plugins on its audio thread, and Windows gives a main thread one megabyte.
#[doc(hidden)]
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
