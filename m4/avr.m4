dnl Finds what the optional xbeesim-avr helper needs.
