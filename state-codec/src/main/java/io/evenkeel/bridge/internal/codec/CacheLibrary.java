package io.evenkeel.bridge.internal.codec;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Takes one library's caches apart, and builds them again. A cache is a map, which does the work,
 * and a thin wrapper around that, which is what its builder answers.
 */
interface CacheLibrary {
  /** A setting for a cache whose clock is not the system's. */
  String TICKER = "ticker";

  /**
   * An entry with its times by the cache's clock. One that the cache does not keep means nothing.
   */
  record Item(Object key, Object value, long written, long accessed, long deadline) {}

  /** The name of the wrapper's field that holds the map. */
  String mapField();

  /** What a wrapper needs beside its map, if anything. */
  default @Nullable Object loaderOf(LibraryObject wrapper) {
    return null;
  }

  /** Completes a wrapper that has only its map. */
  default void complete(LibraryObject wrapper, @Nullable Object loader) {}

  /** What differs from a plain cache, mostly by the names of the builder's fields. */
  Map<String, Object> settingsOf(LibraryObject map);

  LibraryObject create(Class<?> type, Map<String, Object> settings);

  /** The least recently used first. Expired ones too, as a listener has yet to hear of them. */
  List<Item> itemsOf(LibraryObject map);

  /**
   * Lets nothing expire meanwhile: the copy may be thrown away, and a listener would hear twice.
   */
  void fill(LibraryObject map, List<Item> items);

  /** Removes what has expired. */
  void cleanUp(LibraryObject map);
}
