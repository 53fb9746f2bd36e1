package io.evenkeel.cli.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Bytes to text, never with a replacement character. An unmarked file is UTF-8 until it proves
 * otherwise; if all before that was ASCII, which both read alike, it goes on as Windows-1252.
 */
final class TextDecoder extends Reader {
  private static final Charset WINDOWS = Charset.forName("windows-1252");
  private static final int BUFFER = 1 << 16;

  private final InputStream in;
  private final InputOrigin origin;
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER).limit(0);
  private final CharBuffer chars = CharBuffer.allocate(BUFFER).limit(0);
  private final boolean declared;
  private CharsetDecoder decoder;
  private boolean undecided;
  private boolean ended;
  private long line = 1;
  private char previous;

  TextDecoder(InputStream in, @Nullable Charset given, InputOrigin origin) throws IOException {
    this.in = in;
    this.origin = origin;
    while (bytes.remaining() < 4 && !ended) {
      fill();
    }
    Charset marked = marked();
    Charset known = marked != null ? marked : given != null ? given : unmarkedUtf16();
    this.declared = marked != null || given != null;
    this.undecided = known == null;
    this.decoder = (known == null ? UTF_8 : known).newDecoder();
  }

  private @Nullable Charset marked() {
    String start = HexFormat.of().formatHex(bytes.array(), 0, Math.min(4, bytes.limit()));
    if (start.equals("fffe0000") || start.equals("0000feff")) {
      return Charset.forName("UTF-32");
    } else if (start.startsWith("fffe") || start.startsWith("feff")) {
      return StandardCharsets.UTF_16;
    }
    return start.startsWith("efbbbf") ? UTF_8 : null;
  }

  /** Digits, delimiters and line ends are ASCII in any script, so every other byte is often 0. */
  private @Nullable Charset unmarkedUtf16() {
    int length = Math.min(bytes.limit(), 4096);
    int[] zeros = new int[2];
    for (int i = 0; i < length; i++) {
      zeros[i % 2] += bytes.get(i) == 0 ? 1 : 0;
    }
    int most = Math.max(zeros[0], zeros[1]);
    if (most < Math.max(2, length / 20) || most < 4 * Math.min(zeros[0], zeros[1])) {
      return null;
    }
    return zeros[1] > zeros[0] ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE;
  }

  @Override
  public int read(char[] into, int offset, int length) throws IOException {
    if (!chars.hasRemaining() && !decode()) {
      return -1;
    }
    int count = Math.min(length, chars.remaining());
    chars.get(into, offset, count);
    return count;
  }

  private boolean decode() throws IOException {
    chars.clear();
    while (true) {
      CoderResult result = decoder.decode(bytes, chars, ended);
      if (chars.position() > 0 || (ended && result.isUnderflow())) {
        break;
      } else if (result.isError()) {
        fallBack();
      } else {
        fill();
      }
    }
    chars.flip();
    survey(chars.array(), chars.limit());
    return chars.hasRemaining();
  }

  private void survey(char[] text, int length) {
    int bits = 0;
    char before = previous;
    for (int i = 0; i < length; i++) {
      char c = text[i];
      bits |= c;
      if (c == '\r' || (c == '\n' && before != '\r')) {
        line++;
      }
      before = c;
    }
    previous = before;
    undecided &= bits < 0x80;
  }

  private void fallBack() {
    if (!declared && isBinary()) {
      throw origin.error(
          line, "this is binary data, not text; unpack it, or export it as CSV or JSON Lines");
    } else if (!undecided || isMostlyUtf8Ahead()) {
      throw origin.error(
          line, "this is not valid " + decoder.charset() + "; name the encoding with --encoding");
    }
    origin.warn(line, "not UTF-8, so read as Windows-1252; --encoding names another encoding");
    decoder = WINDOWS.newDecoder();
    undecided = false;
  }

  /**
   * Text has next to no control characters but tabs and line ends. Random bytes have one in ten.
   */
  private boolean isBinary() {
    long controls =
        IntStream.range(0, bytes.limit())
            .map(bytes::get)
            .filter(b -> b >= 0 && b < ' ' && !Character.isWhitespace(b))
            .count();
    return controls > 1 + bytes.limit() / 50;
  }

  /** One stray byte in a UTF-8 file must not turn all its other accents into nonsense. */
  private boolean isMostlyUtf8Ahead() {
    String ahead = new String(bytes.array(), bytes.position(), bytes.remaining(), UTF_8);
    return ahead.chars().filter(c -> c >= 0x80).map(c -> c == 0xfffd ? -1 : 1).sum() >= 0;
  }

  private void fill() throws IOException {
    bytes.compact();
    int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
    ended = count < 0;
    bytes.position(bytes.position() + Math.max(count, 0)).flip();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
