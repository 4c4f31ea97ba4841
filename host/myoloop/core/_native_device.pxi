@cython.final
@cython.auto_pickle(False)
cdef class Device:
    """The whole board's logic, from reset."""

    cdef myo_device state
    cdef readonly bytearray sent

    def __cinit__(self, uint8_t adc_bits, uint8_t fault, uint32_t first_sample):
        if not 8 <= adc_bits <= 14:
            raise ValueError("the core takes counts of 8 to 14 bits")
        self.sent = bytearray()
        myo_device_start(&self.state, myo_board(0, adc_bits, False), fault)
        self.state.sample = first_sample

    @property
    def sampling(self):
        return self.state.sampling.rate_hz, self.state.sampling.channels

    @property
    def pulse_lead(self):
        return self.state.control.pulses.lead

    @property
    def outputs(self):
        return (<char *>&self.state.control.outputs)[:sizeof(myo_outputs_record)]

    @property
    def robot_line(self):
        cdef uint8_t line[MYO_ROBOT_LINE_BYTES]
        myo_robot_line(&self.state.control.outputs, line)
        return (<char *>line)[:MYO_ROBOT_LINE_BYTES]

    def take_actions(self):
        return myo_device_take_actions(&self.state)

    def sample(self, const uint16_t[:, ::1] counts not None, uint8_t switches, uint16_t buttons):
        """Take sets until one leaves something for the shell to do. Returns how many it took."""
        if not self.state.sampling.rate_hz or counts.shape[1] < self.state.sampling.channels:
            raise ValueError("the device is not sampling these channels")
        cdef Py_ssize_t taken = 0
        while taken < counts.shape[0]:
            myo_device_sample(&self.state, &counts[taken, 0], switches, buttons)
            drain(&self.state.stream.outbox, self.sent)
            taken += 1
            if self.state.control.actions:
                break
        return taken

    def miss(self, uint16_t samples):
        myo_device_missed(&self.state, samples)

    def receive(self, bytes data not None):
        cdef uint8_t byte
        for byte in data:
            myo_device_receive(&self.state, byte)
            drain(&self.state.stream.outbox, self.sent)

    def serve_storage(self, uint8_t[::1] storage not None, list writes):
        """Carry out every request at once, noting each (address, byte) written in `writes`."""
        cdef myo_storage_request *request = &self.state.store.request
        cdef Py_ssize_t i
        while request.operation != MYO_STORAGE_IDLE:
            if request.address + request.bytes > storage.shape[0]:
                raise ValueError("the storage is too small")
            for i in range(request.bytes):
                if request.operation == MYO_STORAGE_WRITE:
                    storage[request.address + i] = request.data[i]
                    writes.append((request.address + i, request.data[i]))
                else:
                    request.data[i] = storage[request.address + i]
            myo_device_stored(&self.state)
            drain(&self.state.stream.outbox, self.sent)
