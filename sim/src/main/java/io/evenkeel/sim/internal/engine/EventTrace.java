package io.evenkeel.sim.internal.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;

/** All that happens in a run, a line each. The notable lines are its timeline. */
public final class EventTrace {
  private final VirtualClock clock;
  private final Consumer<String> sink;
  private final MessageDigest digest = newDigest();
  private final List<String> timeline = new ArrayList<>();
  private boolean ended;

  public EventTrace(VirtualClock clock, Consumer<String> sink) {
    this.clock = clock;
    this.sink = sink;
  }

  public static MessageDigest newDigest() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM has SHA-256", e);
    }
  }

  public void detail(String text) {
    write(text);
  }

  public void note(String text) {
    if (!ended) {
      timeline.add(write(text));
    }
  }

  public List<String> timeline() {
    return List.copyOf(timeline);
  }

  /** Leaves out whatever comes later. */
  public void end() {
    ended = true;
  }

  /** Ends the trace, and gives the SHA-256 of its lines, each with a line feed. Ask once. */
  public String hash() {
    end();
    return HexFormat.of().formatHex(digest.digest());
  }

  private String write(String text) {
    long now = clock.now();
    String line = now / 1000 + "." + Long.toString(1000 + now % 1000).substring(1) + " " + text;
    if (!ended) {
      digest.update(line.getBytes(UTF_8));
      digest.update((byte) '\n');
      sink.accept(line);
    }
    return line;
  }
}
