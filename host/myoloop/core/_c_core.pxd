# What the binding uses of the C core. The compiler takes layouts and values from the headers.
from libc.stdint cimport int8_t, int16_t, uint8_t, uint16_t, uint32_t

cdef extern from "myo_core.c" nogil:
    enum:
        MYO_CRC_START, MYO_EVENT_ENVELOPE, MYO_EVENT_WINDOW, MYO_EXTRA_SPIKING, MYO_FRAME_DAMAGED
        MYO_MAX_FEATURES, MYO_MAX_PAYLOAD_BYTES, MYO_NO_CHANNEL
        MYO_ROBOT_LINE_BYTES, MYO_STORAGE_IDLE, MYO_STORAGE_WRITE

    ctypedef struct myo_model_record:
        uint8_t classes, inputs
        uint16_t hop
    ctypedef struct myo_head_record:
        uint8_t dimensions
    ctypedef struct myo_group_record:
        uint8_t kind
    ctypedef struct myo_feature_plan:
        uint8_t channels, extras
        uint16_t features
    ctypedef struct myo_envelope_record:
        uint16_t decimation
    ctypedef struct myo_model:
        const myo_model_record *header
        const myo_envelope_record *envelope
        const myo_head_record *head
        uint8_t spare_count
        myo_feature_plan plan
    ctypedef struct myo_decision:
        uint8_t label, confidence
    ctypedef struct myo_verdict:
        myo_decision decision
        int distance
    ctypedef struct myo_intent:
        uint8_t label, strength
        bint locked
    ctypedef struct myo_vitals:
        uint16_t level, hum, swing
    ctypedef struct myo_trouble:
        uint8_t fault, channel
    ctypedef struct myo_neuron:
        int spikes
    ctypedef struct myo_spiking:
        myo_neuron *neurons
    ctypedef struct myo_window:
        pass
    ctypedef struct myo_artefact:
        pass
    ctypedef struct myo_recogniser:
        myo_artefact artefact
        myo_window window
        myo_verdict verdict
        myo_intent intent
        myo_vitals *vitals
        int16_t *filtered
        uint16_t *envelope
        int16_t *point
        int16_t *features

    uint16_t myo_crc(uint16_t crc, const void *data, uint16_t size)
    uint8_t myo_model_parse(myo_model *model, const void *blob, uint16_t size)
    uint16_t myo_group_size(const myo_group_record *group, uint8_t channels)
    uint32_t myo_features_window_bytes(const myo_feature_plan *plan)
    void myo_window_flush(myo_window *window, const myo_feature_plan *plan)
    myo_spiking *myo_window_spiking(myo_window *window, const myo_feature_plan *plan)
    uint16_t myo_spiking_output(const myo_spiking *network, uint8_t channel)
    void myo_recogniser_start(myo_recogniser *recogniser, const myo_model *model)
    uint8_t myo_recogniser_step(myo_recogniser *recogniser, const int16_t *inputs)
    uint16_t myo_recogniser_digest(const myo_recogniser *recogniser, uint8_t events, uint16_t crc)
    void myo_artefact_start(myo_artefact *artefact, int16_t *shape, uint16_t cells)
    void myo_artefact_pulse(myo_artefact *artefact, uint16_t width)
    myo_trouble myo_recogniser_trouble(const myo_recogniser *recogniser)
    void myo_judge(const myo_model *model, int16_t *features, uint8_t lost, bint taught,
                   int16_t *point, myo_verdict *verdict)

    ctypedef struct myo_outbox:
        uint8_t head, tail
    ctypedef struct myo_inbox:
        uint8_t *bytes

    bint myo_frame_send(myo_outbox *outbox, uint8_t kind, uint8_t sequence, const void *first,
                        uint8_t first_bytes, const void *second, uint8_t second_bytes)
    int8_t myo_frame_receive(myo_inbox *inbox, uint8_t byte)
    bint myo_outbox_empty(const myo_outbox *outbox)
    uint8_t myo_outbox_take(myo_outbox *outbox)

    ctypedef struct myo_outputs_record:
        pass
    ctypedef struct myo_pulses:
        uint8_t lead
    ctypedef struct myo_control:
        uint8_t actions
        myo_outputs_record outputs
        myo_pulses pulses
    ctypedef struct myo_storage_request:
        uint8_t operation
        uint16_t address, bytes
        uint8_t *data
    ctypedef struct myo_store:
        myo_storage_request request
    ctypedef struct myo_stream:
        myo_outbox outbox
    ctypedef struct myo_sampling_record:
        uint16_t rate_hz, channels
    ctypedef struct myo_board:
        uint8_t id, adc_bits
        bint has_interpreter
    ctypedef struct myo_device:
        uint32_t sample
        myo_sampling_record sampling
        myo_control control
        myo_store store
        myo_stream stream

    void myo_device_start(myo_device *device, myo_board board, uint8_t fault)
    void myo_device_sample(myo_device *device, const uint16_t *counts, uint8_t switches,
                           uint16_t buttons)
    void myo_device_missed(myo_device *device, uint16_t samples)
    void myo_device_receive(myo_device *device, uint8_t byte)
    void myo_device_stored(myo_device *device)
    uint8_t myo_device_take_actions(myo_device *device)
    void myo_robot_line(const myo_outputs_record *outputs, uint8_t *line)

cdef extern from "myo_definitions.h":
    ctypedef struct myo_constant:
        const char *name
        long value
    ctypedef struct myo_field:
        const char *record
        const char *name
        const char *type
        int offset, size, total

    const myo_constant myo_constants[]
    const myo_field myo_fields[]
