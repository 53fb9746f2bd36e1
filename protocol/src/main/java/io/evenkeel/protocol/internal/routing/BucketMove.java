package io.evenkeel.protocol.internal.routing;

import com.fasterxml.jackson.annotation.JsonFormat;

/** Gives a bucket a new home. Its keys go along, but for those in the table. */
@JsonFormat(shape = JsonFormat.Shape.ARRAY)
public record BucketMove(int bucket, int from, int to) {}
