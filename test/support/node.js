/** The command for the processes that run the library, which may put a sanitizer or an emulator first. */
export const NODE_UNDER_TEST = process.env.NODE_UNDER_TEST?.split(' ') ?? [process.execPath];
