package io.evenkeel.protocol.internal.once;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.store.StoredIds;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One key's sightings within the horizon, oldest first. New ones go into a short tail, which then
 * becomes a numbered segment and never changes again. So a checkpoint writes the tail and the
 * newest segments, however many ids the key has.
 *
 * <p>The log has a clock of its own, which stands still while it is in the store or on its way.
 * Time in which a key is on no task thus counts for nothing, and neither do differences between
 * machines' clocks.
 */
final class IdLog {
  /** A longer tail costs more in each row that is written, and a shorter one more segments. */
  private static final int TAIL_BYTES = 512;

  private final ArrayList<byte[]> segments = new ArrayList<>();
  private byte[] tail = IdSegments.EMPTY;
  private @Nullable SegmentIndex index;

  /** The log's time less the task's. */
  private long offsetMillis;

  /** The number of the oldest segment. */
  private long first;

  /** The store has been given the segments below this number. */
  private long unstored;

  private long segmentBytes;

  /** The sightings of this id, oldest first. */
  List<Sighting> find(long id) {
    List<Sighting> found = new ArrayList<>();
    if (!segments.isEmpty()) {
      if (index == null) {
        index = new SegmentIndex(first, segments);
      }
      for (long number : index.candidates(id)) {
        if (number >= first) {
          IdSegments.collect(segment(number), id, found);
        }
      }
    }
    IdSegments.collect(tail, id, found);
    return found;
  }

  void add(Sighting sighting, long nowMillis) {
    tail = IdSegments.append(tail, sighting, nowMillis + offsetMillis);
    if (tail.length >= TAIL_BYTES) {
      if (index != null && index.hasRoomFor(tail)) {
        index.add(end(), tail);
      } else {
        index = null;
      }
      keep(tail);
      tail = IdSegments.EMPTY;
    }
  }

  /** Drops the segments, and the tail, that have nothing from this time on. */
  void forgetBefore(long millis) {
    int old = 0;
    while (old < segments.size()
        && IdSegments.millisOf(segments.get(old)) < millis + offsetMillis) {
      segmentBytes -= segments.get(old++).length;
    }
    if (old > 0) {
      segments.subList(0, old).clear();
      first += old;
      if (index == null || index.outdated(first, segments.size())) {
        index = null;
        segments.trimToSize();
      }
    }
    if (IdSegments.millisOf(tail) < millis + offsetMillis) {
      tail = IdSegments.EMPTY;
    }
  }

  boolean isEmpty() {
    return segments.isEmpty() && IdSegments.isEmpty(tail);
  }

  long bytes() {
    return segmentBytes + tail.length;
  }

  /** What has changed since the last call. */
  StoredIds takeChanges(long nowMillis) {
    List<StoredIds.Segment> added = new ArrayList<>();
    for (long number = Math.max(first, unstored); number < end(); number++) {
      added.add(new StoredIds.Segment(number, segment(number)));
    }
    ByteSink head = new ByteSink();
    writeHead(head, nowMillis);
    StoredIds changes = new StoredIds(head.toBytes(), first, added);
    unstored = end();
    return changes;
  }

  static IdLog restore(StoredIds stored, long nowMillis) {
    Map<Long, byte[]> byNumber = new HashMap<>();
    stored.segments().forEach(segment -> byNumber.put(segment.number(), segment.bytes()));
    IdLog log = new IdLog();
    for (int left = log.readHead(new ByteSource(stored.head()), nowMillis); left > 0; left--) {
      byte[] segment = byNumber.get(log.end());
      if (segment == null) {
        throw new IllegalArgumentException("segment " + log.end() + " of its ids is missing");
      }
      log.keep(segment);
    }

    log.unstored = log.end();
    return log;
  }

  /**
   * The form for a migration. The segments come first, where a second trip finds them unchanged.
   */
  void write(ByteSink out, long nowMillis) {
    segments.forEach(out::writeBlock);
    out.writeCount(0);
    writeHead(out, nowMillis);

    out.writeLong(unstored);
  }

  static IdLog read(ByteSource in, long nowMillis) {
    IdLog log = new IdLog();
    for (byte[] segment = in.readBlock(); segment.length > 0; segment = in.readBlock()) {
      log.keep(segment);
    }
    log.readHead(in, nowMillis);

    log.unstored = in.readLong();
    return log;
  }

  private void writeHead(ByteSink out, long nowMillis) {
    out.writeLong(nowMillis + offsetMillis);
    out.writeLong(first);
    out.writeBlock(tail);
    out.writeCount(segments.size());
  }

  /** Answers the number of segments. */
  private int readHead(ByteSource in, long nowMillis) {
    offsetMillis = in.readLong() - nowMillis;
    first = in.readLong();
    tail = in.readBlock();
    return in.readCount();
  }

  private void keep(byte[] segment) {
    segments.add(segment);
    segmentBytes += segment.length;
  }

  private byte[] segment(long number) {
    return segments.get((int) (number - first));
  }

  private long end() {
    return first + segments.size();
  }
}
