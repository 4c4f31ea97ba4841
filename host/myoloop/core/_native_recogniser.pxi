@cython.final
@cython.auto_pickle(False)
cdef class Chain:
    """A parsed model and its running state. Nothing but `problem` is usable unless that is zero."""

    cdef myo_model model
    cdef myo_recogniser state
    cdef uint32_t[::1] blob
    cdef int16_t[::1] artefact
    cdef int64_t period, blank
    cdef bint busy
    cdef readonly int problem, inputs, channels, features, dimensions, window_bytes
    cdef readonly uint16_t digest
    cdef readonly int64_t position

    def __cinit__(self, bytes blob not None):
        cdef uint16_t size = min(len(blob), 0xFFFF)
        self.blob = np.zeros(size // 4 + 1, np.uint32)
        memcpy(&self.blob[0], <const char *>blob, size)
        self.problem = myo_model_parse(&self.model, &self.blob[0], size)
        if self.problem:
            return
        myo_recogniser_start(&self.state, &self.model)
        self.digest = MYO_CRC_START
        self.inputs = self.model.header.inputs
        self.channels = self.model.plan.channels
        self.features = self.model.plan.features
        self.dimensions = self.model.head.dimensions if self.model.head else 0
        self.window_bytes = myo_features_window_bytes(&self.model.plan)

    def stimulate(self, uint16_t period, uint16_t blank):
        """From now on, `process` treats the samples as a board does under steady pulses."""
        if self.problem or self.busy or not 0 < period * self.channels <= 0xFFFF:
            raise ValueError("the pulses do not suit the model")
        self.period, self.blank = period, blank
        self.artefact = np.zeros(period * self.channels, np.int16)
        myo_artefact_start(&self.state.artefact, &self.artefact[0], period * self.channels)

    def process(self, const int16_t[:, ::1] samples not None, const uint8_t[::1] blanked,
                bint keep_signals, bint digest):
        cdef Py_ssize_t count = samples.shape[0], i, windows = 0, points = 0
        if self.problem or samples.shape[1] != self.inputs:
            raise ValueError("the samples do not suit the model")
        if blanked is not None and blanked.shape[0] != count:
            raise ValueError("give one blanking flag for each sample")
        if self.busy:
            raise RuntimeError("a recogniser serves one thread at a time")
        self.busy = True
        cdef int64_t[::1] ends, envelope_ends
        cdef int16_t[:, ::1] features, filtered
        cdef uint16_t[:, ::1] envelope
        cdef uint8_t[:, ::1] decisions
        cdef bint blanking = blanked is not None
        cdef uint8_t events
        cdef myo_trouble trouble
        try:
            most_windows = count // self.model.header.hop + 1
            most_points = count // self.model.envelope.decimation + 1
            ends = np.empty(most_windows, np.int64)
            features = np.empty((most_windows, self.features), np.int16)
            decisions = np.empty((most_windows, 7), np.uint8)
            filtered = np.empty((count if keep_signals else 0, self.channels), np.int16)
            envelope_ends = np.empty(most_points, np.int64)
            envelope = np.empty((most_points, self.channels), np.uint16)
            with nogil:
                for i in range(count):
                    if self.period and self.position % self.period == 0:
                        myo_artefact_pulse(&self.state.artefact, 1)
                    if (blanking and blanked[i]) or (self.period and self.position % self.period < self.blank):
                        events = myo_recogniser_step(&self.state, NULL)
                    else:
                        events = myo_recogniser_step(&self.state, &samples[i, 0])
                    self.position += 1
                    if keep_signals:
                        memcpy(&filtered[i, 0], self.state.filtered, 2 * self.channels)
                    if not events:
                        continue
                    if digest:
                        self.digest = myo_recogniser_digest(&self.state, events, self.digest)
                    if events & MYO_EVENT_ENVELOPE:
                        envelope_ends[points] = self.position
                        memcpy(&envelope[points, 0], self.state.envelope, 2 * self.channels)
                        points += 1
                    if events & MYO_EVENT_WINDOW:
                        ends[windows] = self.position
                        memcpy(&features[windows, 0], self.state.features, 2 * self.features)
                        decisions[windows, 0] = self.state.verdict.decision.label
                        decisions[windows, 1] = self.state.verdict.decision.confidence
                        decisions[windows, 2] = self.state.intent.label
                        decisions[windows, 3] = self.state.intent.strength
                        decisions[windows, 4] = self.state.intent.locked
                        trouble = myo_recogniser_trouble(&self.state)
                        decisions[windows, 5] = trouble.fault
                        decisions[windows, 6] = trouble.channel
                        windows += 1
        finally:
            self.busy = False
        return (np.asarray(ends)[:windows], np.asarray(features)[:windows],
                np.asarray(decisions)[:windows], np.asarray(filtered),
                np.asarray(envelope_ends)[:points], np.asarray(envelope)[:points])

    def watch_neurons(self, const int16_t[:, ::1] samples not None):
        """After each sample, every neuron's count of spikes (modulo 256) and its output."""
        if self.problem or self.busy or samples.shape[1] != self.inputs:
            raise ValueError("the samples do not suit the model")
        if not self.model.plan.extras & MYO_EXTRA_SPIKING:
            raise ValueError("the model has no neurons")
        cdef Py_ssize_t i, channel, count = samples.shape[0]
        cdef uint8_t[:, ::1] spikes = np.empty((count, self.channels), np.uint8)
        cdef uint16_t[:, ::1] outputs = np.empty((count, self.channels), np.uint16)
        cdef myo_spiking *network = myo_window_spiking(&self.state.window, &self.model.plan)
        for i in range(count):
            myo_recogniser_step(&self.state, &samples[i, 0])
            myo_window_flush(&self.state.window, &self.model.plan)
            for channel in range(self.channels):
                spikes[i, channel] = network.neurons[channel].spikes
                outputs[i, channel] = myo_spiking_output(network, channel)
        self.position += count
        return np.asarray(spikes), np.asarray(outputs)

    def watch_vitals(self, const int16_t[:, ::1] samples not None):
        """At each point of the envelope, every channel's level, hum and swing."""
        if self.problem or self.busy or samples.shape[1] != self.inputs:
            raise ValueError("the samples do not suit the model")
        cdef Py_ssize_t i, points = 0, count = samples.shape[0]
        cdef uint16_t[:, :, ::1] vitals = np.empty(
            (count // self.model.envelope.decimation + 1, self.channels, 3), np.uint16)
        for i in range(count):
            if myo_recogniser_step(&self.state, &samples[i, 0]) & MYO_EVENT_ENVELOPE:
                memcpy(&vitals[points, 0, 0], self.state.vitals, self.channels * sizeof(myo_vitals))
                points += 1
        self.position += count
        return np.asarray(vitals)[:points]

    def classify(self, const int16_t[:, ::1] features not None, uint8_t lost=MYO_NO_CHANNEL,
                 bint taught=False):
        """Each window's point, and its label, confidence and distance from that class."""
        if self.problem or not self.dimensions or features.shape[1] != self.features:
            raise ValueError("the features do not suit the model")
        if lost != MYO_NO_CHANNEL and lost >= self.model.spare_count:
            raise ValueError("the model cannot do without that channel")
        cdef Py_ssize_t i, count = features.shape[0]
        cdef int16_t[:, ::1] points = np.empty((count, self.dimensions), np.int16)
        cdef int32_t[:, ::1] decisions = np.empty((count, 3), np.int32)
        cdef int16_t window[MYO_MAX_FEATURES]
        cdef myo_verdict verdict
        verdict.distance = 0
        with nogil:
            for i in range(count):
                memcpy(window, &features[i, 0], 2 * self.features)
                myo_judge(&self.model, window, lost, taught, self.state.point, &verdict)
                memcpy(&points[i, 0], self.state.point, 2 * self.dimensions)
                decisions[i, 0] = verdict.decision.label
                decisions[i, 1] = verdict.decision.confidence
                decisions[i, 2] = verdict.distance
        return np.asarray(points), np.asarray(decisions)
