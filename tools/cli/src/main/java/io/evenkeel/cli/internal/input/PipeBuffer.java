package io.evenkeel.cli.internal.input;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;

/** Lets a pipe be read again, by copying what has been read to a temporary file. */
final class PipeBuffer implements Closeable {
  private final InputStream source;
  private final FileChannel copy;
  private long copied;

  PipeBuffer(InputStream source) throws IOException {
    this.source = source;
    // On Unix this unlinks the file at once, so it cannot outlive even a killed process.
    this.copy =
        FileChannel.open(
            Files.createTempFile("evenkeel-", ".input"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
  }

  InputStream fromStart() {
    return new InputStream() {
      private long position;

      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
      }

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        int count = readAt(position, bytes, offset, length);
        position += Math.max(count, 0);
        return count;
      }
    };
  }

  private synchronized int readAt(long position, byte[] bytes, int offset, int length)
      throws IOException {
    if (position < copied) {
      return copy.read(ByteBuffer.wrap(bytes, offset, length), position);
    }
    int count = source.read(bytes, offset, length);
    ByteBuffer fresh = ByteBuffer.wrap(bytes, offset, Math.max(count, 0));
    while (fresh.hasRemaining()) {
      copied += copy.write(fresh, copied);
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    try (source) {
      copy.close();
    }
  }
}
