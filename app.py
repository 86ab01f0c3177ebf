"""Fair Share's dashboard. Start it with `streamlit run app.py`."""

import streamlit as st

if __name__ == "__main__":  # Streamlit runs this file for each page that it draws
    from mms.ui.shell import run

    run()
else:  # and imports it once, to find the server that also answers the links
    from mms.ui.serving import server_parts

    app = st.App(__file__, **server_parts())
