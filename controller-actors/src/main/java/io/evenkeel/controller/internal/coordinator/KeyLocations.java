package io.evenkeel.controller.internal.coordinator;

import io.evenkeel.controller.internal.coordinator.Places.Page;
import io.evenkeel.controller.internal.coordinator.Places.Place;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Routing;

/** Answers about where keys live, small enough for one message between nodes. */
public final class KeyLocations {
  /** The most entries on a page of the table. */
  public static final int MAX_PAGE = 200;

  private static final int MAX_TEXT = 200;

  private KeyLocations() {}

  /** A key for people: any text that users chose, cut short if it is long. */
  public static String text(Key key) {
    String text = key.toString();
    return text.codePointCount(0, text.length()) <= MAX_TEXT
        ? text
        : text.substring(0, text.offsetByCodePoints(0, MAX_TEXT)) + "…";
  }

  static Place of(Key key, Routing routing) {
    int bucket = key.bucket();
    return new Place(
        text(key),
        routing.taskOf(key),
        routing.homeOf(bucket),
        bucket,
        routing.epoch(),
        routing.partsOf(key));
  }

  static Page page(Routing routing, int offset, int limit) {
    if (offset < 0 || limit < 1 || limit > MAX_PAGE) {
      throw new IllegalArgumentException(
          "a page starts at 0 or later, and has from 1 to " + MAX_PAGE + " entries");
    }
    return new Page(
        routing.epoch(),
        routing.table().size(),
        offset,
        routing.table().stream()
            .skip(offset)
            .limit(limit)
            .map(entry -> of(entry.key(), routing))
            .toList());
  }
}
