package io.evenkeel.protocol.internal.stats;

import io.evenkeel.protocol.internal.routing.BucketMove;

/** A move of one bucket, with what the keys that go along shift. */
public record PlannedBucket(BucketMove move, double cost, double state) {}
