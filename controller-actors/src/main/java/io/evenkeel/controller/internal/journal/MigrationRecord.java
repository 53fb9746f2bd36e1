package io.evenkeel.controller.internal.journal;

import org.jspecify.annotations.Nullable;

/**
 * A migration that has ended.
 *
 * @param epoch the epoch that it started from
 * @param abortCause null if it committed
 */
public record MigrationRecord(
    long epoch,
    long startedMillis,
    long endedMillis,
    long keys,
    long bytes,
    @Nullable String abortCause) {}
