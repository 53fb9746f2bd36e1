package io.evenkeel.cli.internal.input;

import java.io.IOException;
import java.io.Reader;

/** One reader after another. */
final class JoinedReader extends Reader {
  private final Reader first;
  private final Reader second;
  private boolean firstEnded;

  JoinedReader(Reader first, Reader second) {
    this.first = first;
    this.second = second;
  }

  boolean firstEnded() {
    return firstEnded;
  }

  @Override
  public int read(char[] into, int offset, int length) throws IOException {
    int count = firstEnded ? -1 : first.read(into, offset, length);
    firstEnded = count < 0;
    return firstEnded ? second.read(into, offset, length) : count;
  }

  @Override
  public void close() throws IOException {
    try (second) {
      first.close();
    }
  }
}
